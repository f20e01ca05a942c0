// The pull requests that a kit's maintainers make, one after another on an Inferno that `serve` keeps up.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { beforeAll, expect, it } from 'vitest';
import { freePort } from '../support/http.js';
import { pageOf } from '../support/manual.js';
import { Project } from '../support/project.js';
import { end, oneRun, script, start, waiting } from '../support/scripts.js';
import { rubyEnv } from './ruby.js';
import { FILES } from './small-kit.js';

const SUITE = `require 'helper'
class Notify
  include Sidekiq::Job
  sidekiq_options retry: false
  def perform(url) = Faraday.get(url)
end
class Ping < Inferno::DSL::SuiteEndpoint
  def test_run_identifier = 'key'
  def update_result = results_repo.update_result(result.id, 'pass')
  def make_response = response.body = 'ok'
end
class Own < Inferno::TestSuite
  id :own
  suite_endpoint :get, '/ping', Ping
  group(id: :all, title: 'All') do
    group(id: :setup, title: 'Setup') do
      test(id: :greets, title: 'Greets') { run { pass Helper::WORD } }
      test(id: :sends, title: 'Sends') { run { Inferno::Jobs.perform(Notify, Inferno::Application['base_url']); sleep 0.5 } }
      test(id: :rests, title: 'Rests') { run { skip 'Nothing was sent.' } }
      test(id: :waits, title: 'Waits') do
        output :ping_url
        run { output(ping_url: "#{Inferno::Application['base_url']}/custom/own/ping"); wait(identifier: 'key', message: 'Ping.') }
      end
    end
  end
end
`;
const WAITS = 'execution_scripts/waits.yaml';
const KIT = ['--kit', '.', '--kit-services', 'none'];
const helper = (word) => ({ 'tmp/helper/lib/helper.rb': `module Helper; WORD = '${word}'; end\n` });
const project = new Project({
  Gemfile: `${FILES.Gemfile}gem 'helper', path: 'tmp/helper'\n`,
  'tmp/helper/helper.gemspec':
    "Gem::Specification.new { _1.name = 'helper'; _1.version = '1'; _1.summary = 'x'; _1.authors = ['us'] }\n",
  ...helper('Hello'),
  'lib/own.rb': SUITE,
  [WAITS]: script('own', [start('1'), waiting('1.1.04', { http: '{wait_outputs.ping_url}' }), end('1')]),
  'execution_scripts/whole.yaml': script('own', [
    start('suite'),
    waiting('1.1.04', { http: '{wait_outputs.ping_url}' }),
    end('suite'),
  ]),
});

/** Runs the scripts on the suite with these replacements. */
async function after(replacements, ...flags) {
  project.write({
    'lib/own.rb': Object.entries(replacements).reduce((text, [old, now]) => text.replace(old, now), SUITE),
  });
  const result = await project.run(...KIT, ...flags);
  const summary = project.read('inferno-report/summary.md');
  return { ...result, summary, aboveFold: summary.split('<details>')[0] };
}

beforeAll(async () => {
  const { PATH, BUNDLE_PATH } = rubyEnv();
  project.env = { PATH, BUNDLE_PATH, INFERNO_BASE_URL: `http://localhost:${await freePort()}` };
  const { child, ended } = project.start('serve', ...KIT);
  await Promise.race([once(child.stdout, 'data'), ended]);
  await project.record(...KIT);
  const git = (...words) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.test', ...words], { cwd: project.dir });
  git('init', '-q', '-b', 'main');
  git('add', 'lib', 'execution_scripts');
  git('commit', '-qm', 'Start');
  return () => (child.kill(), ended);
});

it('typos in a job and in an endpoint come first, with their lines, and nothing can be accepted', async () => {
  const { script: ran, aboveFold } = await after({ 'Faraday.get': 'Faraday.gett', "'ok'": 'okk' }, WAITS);
  expect(ran.problems.slice(0, 2)).toMatchObject([
    { file: 'lib/own.rb', line: 5, severity: 'error', message: expect.stringMatching(/a job .*gett/) },
    { file: 'lib/own.rb', line: 10, message: expect.stringMatching(/an endpoint .*okk/) },
  ]);
  expect([aboveFold.split('\n')[3], aboveFold.includes('accept')]).toEqual([
    expect.stringContaining('lib/own.rb:5'),
    false,
  ]);
  expect((await project.cli('accept', 'inferno-report')).code).toBe(3);
});

it('a typo in a test leaves the counts true, and run --failed runs that test', async () => {
  expect((await after({ 'Helper::WORD': 'Helper::WROD' }, WAITS)).aboveFold).toContain('2 of 4 (before: 3 of 4)');
  expect((await after({}, '--failed')).stdout).toContain('Chosen tests: 1 of 1 pass');
});

it('a test in the middle of a group names the step to change', async () => {
  const { script: ran } = await after(
    { 'test(id: :rests': 'test(id: :more) { run { pass } }\ntest(id: :rests' },
    WAITS,
  );
  const line =
    project
      .read(WAITS)
      .split('\n')
      .findIndex((text) => text.includes('1.1.04')) + 1;
  expect(ran.problems).toMatchObject([{ line, hint: expect.stringContaining('Change 1.1.04 to 1.1.05') }]);
});

it('so does a group before the others', async () => {
  const { messages } = await after(
    { 'group(id: :setup': 'group(id: :first) { test { run { pass } } }\ngroup(id: :setup' },
    WAITS,
  );
  expect(messages).toContain('Change 1.1.04 to 1.2.04');
});

it("a renamed group and a reworded skip are a line each, as the guide shows, and a path gem's edit is run", async () => {
  const { aboveFold } = await after({ 'id: :setup': 'id: :start', 'was sent': 'has been sent' });
  const lines = aboveFold.match(/^- .*/gm);
  expect([lines.length, aboveFold], aboveFold).toEqual([2, expect.stringContaining('accept them')]);
  for (const line of lines) expect(pageOf('docs/kit-authors.md')).toContain(line);

  project.write(helper('Bye'));
  expect((await project.run(...KIT, WAITS)).stdout).toContain('{+Bye+}');
  project.write(helper('Hello'));
});

it('a suite that no script runs leaves the check green, and is named', async () => {
  const added = 'class Extra < Inferno::TestSuite\n  id :extra\n  group { test { run { pass } } }\nend\nclass Own <';
  const { code, aboveFold, summary } = await after({ 'class Own <': added }, '--base', 'main');
  expect([code, aboveFold]).toEqual([0, expect.stringContaining('adds what no script runs: the suite extra')]);
  for (const row of summary.match(/^\| (own|extra) .*/gm))
    expect(pageOf('docs/kit-authors.md').replace(/ +/g, ' ')).toContain(row);
  expect(JSON.parse((await project.cli('coverage', '--json', ...KIT)).stdout).suites).toEqual([
    { id: 'extra', neverRun: ['1.01'], neverPassed: [], neverFailed: [] },
    { id: 'own', neverRun: [], neverPassed: ['1.1.03'], neverFailed: ['1.1.01', '1.1.02', '1.1.03', '1.1.04'] },
  ]);
});

it('serve goes on after code that does not load, a wait gets a step that the Ruby CLI has, and init writes shards', async () => {
  expect((await after({ 'Faraday.get(url)': 'Faraday.get(url' })).text).toContain('the kit did not load');
  project.write({ 'execution_scripts/new.yaml': oneRun('own', '1') });
  expect((await after({}, 'execution_scripts/new.yaml')).messages).toContain(
    'command: curl -sSL "{wait_outputs.ping_url}"',
  );
  await project.cli('init', ...KIT);
  expect(project.read('.github/workflows/inferno-regression.yml')).toMatch(
    /shard: \[1, 2\][^]*concurrency: auto[^]*mode: merge/,
  );
});
