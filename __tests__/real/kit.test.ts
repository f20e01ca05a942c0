// `kit` with real Ruby, gems and Redis. Docker and the validator are stand-ins.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { useDocker } from '../support/docker.js';
import { freePort, serve, until } from '../support/http.js';
import { processesOf } from '../support/processes.js';
import { Project, temporaryFolder } from '../support/project.js';
import { end, EXPECTED, oneRun, SCRIPT, script, start, waiting } from '../support/scripts.js';
import { forTest, newGitHub } from '../support/servers.js';
import { rubyEnv } from './ruby.js';
import { FILES, useKit } from './small-kit.js';

const sleeping = oneRun('plain', '1', { seconds: '600' });

const { project, cache, temp, act, outcomeOf } = useKit();

it("runs a folder with its own files and .env, on the tool cache's Ruby, and leaves git status clean", async () => {
  const git = (...args) => execFileSync('git', args, { cwd: project.dir, encoding: 'utf8' });
  const [bin, ...others] = rubyEnv().PATH.split(delimiter);
  const tools = new Project({ [`Ruby/3.3.99/${process.arch}.complete`]: '' });
  symlinkSync(dirname(bin), tools.path(`Ruby/3.3.99/${process.arch}`));

  const github = await newGitHub();
  const { finished } = await act({}, {}, { PATH: others.join(delimiter), RUNNER_TOOL_CACHE: tools.dir }, github);
  git('init', '--quiet');
  git('add', '.');
  const { code, log, report, outputs } = await finished;

  expect(code, log).toBe(0);
  expect(project.json(EXPECTED)[0].result_message).toBe('Hello world');
  expect(git('status', '--short', '--ignored').match(/^(?!A {2}).+/gm)).toEqual([`!! ${EXPECTED}`]);
  expect(report.inferno.version).toBe('1.6.0');
  expect(Object.keys(github.download(outputs['artifact-id']))).toEqual(
    expect.arrayContaining(['logs/redis.log', 'logs/web.log', 'logs/worker.log']),
  );
});

it('starts Redis and the validator in Docker, warms only the suite in use, and removes the containers', async () => {
  const docker = useDocker(rubyEnv().PATH);
  const { code, log, report, outputs } = await outcomeOf(
    { [SCRIPT]: oneRun('used', '1') },
    { 'kit-services': 'auto' },
    docker.env,
  );
  expect([code, report.inferno?.validator, docker.containers()], log).toEqual([0, '1.0.84', []]);
  expect(
    docker
      .calls()
      .filter((call) => call.startsWith('run'))
      .sort(),
  ).toEqual([
    expect.stringContaining(' redis:7.4-alpine '),
    expect.stringMatching(/SESSION_CACHE_DURATION=-1 .*-Xmx\d+m .*:\/app\/igs .*inferno-resource-validator:1\.0\.84$/),
  ]);
  expect(readFileSync(join(outputs['report-dir'], 'logs/warm-up.log'), 'utf8').match(/guides for .*/g)).toEqual([
    'guides for used',
  ]);
});

it(
  'retries an outage of the terminology server with a new validator, and says once what the suite lacks',
  { tags: 'weekly' },
  async () => {
    const docker = useDocker(rubyEnv().PATH);
    const lacking = "Used.check_configuration { [{ type: 'error', message: 'No value sets are built.' }] }";
    const steps = oneRun('used', '1', {}, { expect: 'pass' });
    const files = {
      'lib/tweaks.rb': `require_relative 'suites'\n${lacking}`,
      [SCRIPT]: steps,
      'execution_scripts/b.yaml': steps,
    };
    const inputs = { 'kit-services': 'auto', 'validator-image': 'validator:unlucky', retries: 1 };
    const { report, log, summary, outputs } = await outcomeOf(files, inputs, docker.env);
    expect([report.scripts, docker.containers()], log).toMatchObject([
      [{ outcome: 'flaky', earlierAttempts: [{ problems: [{ cause: 'terminology' }] }] }, { outcome: 'passed' }],
      [],
    ]);
    expect(readFileSync(join(outputs['report-dir'], 'logs/warm-up.log'), 'utf8').match(/guides for/g)).toHaveLength(2);
    expect(summary.match(/No value sets are built/g)).toHaveLength(1);
  },
);

it("takes the validator from a folder's compose file, and names it when it dies", { tags: 'weekly' }, async () => {
  const docker = useDocker(rubyEnv().PATH);
  const services = { hl7_validator_service: { image: 'own/validator:crashing', volumes: ['./data/igs:/app/igs'] } };
  const files = { [SCRIPT]: oneRun('used', '1'), 'docker-compose.background.yml': { services } };
  const { code, summary } = await outcomeOf(files, { 'kit-services': 'auto' }, docker.env);
  expect([code, docker.containers()]).toEqual([1, []]);
  expect(summary).toMatch(/the validator service exited with code 1[^]*OutOfMemoryError/);
});

it('runs tests on Inferno as released: of all methods, only the one for the race on tags comes from our files', async () => {
  const suite = readFileSync(join(import.meta.dirname, 'as_released.rb'));
  const { code, log } = await outcomeOf({ 'lib/suites.rb': suite, [SCRIPT]: oneRun('as_released', 'suite') });
  expect(code, log).toBe(0);
  const [worker, web, race] = project.json(EXPECTED).filter((result) => result.test_id);
  expect([worker.result_message, web.result_message, race.result_message]).toEqual([
    'Inferno::Repositories::Requests::Model#add_tag from tag_race.rb',
    'Inferno::Repositories::Requests::Model#add_tag from tag_race.rb',
    'raced',
  ]);
});

it('says that the kit does not load, with the reason and no secret', async () => {
  const files = { 'lib/broken.rb': "raise 'no licence for hunter2-key'" };
  const { code, summary, outputs } = await outcomeOf(files, { 'secret-inputs': 'key: hunter2-key' });
  expect(code).toBe(1);
  expect(summary).toMatch(/the kit did not load: no licence for <SECRET:key>/);
  expect(readFileSync(join(outputs['report-dir'], 'logs/kit.log'), 'utf8')).toContain('for <SECRET:key>');
});

it('names the gem that a kit lacks, and loads once that is added', { tags: 'weekly' }, async () => {
  const { summary } = await outcomeOf({ 'lib/more.rb': "require 'selenium-webdriver'" });
  const [, gem] =
    /the kit did not load: it requires \S+, which none of its gems has\s+Add the gem, most likely (\S+),/.exec(summary);
  const Gemfile = `${FILES.Gemfile}gem '${gem}'\n`;
  expect((await outcomeOf({ 'lib/more.rb': `require '${gem}'`, Gemfile })).code).toBe(0);
});

it('says that a gem is unknown', async () => {
  const registry = await forTest(
    serve((request, response) =>
      response.end(request.url === '/versions' ? 'created_at: 2026\n---\nother 1.0 0\n' : '---\n'),
    ),
  );
  const home = new Project({ '.gemrc': `:sources:\n- ${registry.url}\n` });
  const { code, summary } = await outcomeOf(
    {},
    { kit: 'no_such_kit@1.0' },
    { HOME: home.dir, GEMRC: home.path('.gemrc') },
  );
  expect([code, summary]).toEqual([1, expect.stringContaining('unknown gem: no source has no_such_kit')]);
});

it.each([
  ['sidekiq', "Inferno's worker was ended by SIGKILL"],
  ['redis-server', 'the redis service was ended by SIGKILL'],
])('ends the run when %s dies', { tags: 'weekly' }, async (name, words) => {
  const { output, finished } = await act({ [SCRIPT]: sleeping });
  await until(() => output.text.includes('start_run'), 120_000);
  const isPart = ({ command }) => command.replace('inferno worker', 'sidekiq').split(' ')[0].includes(name);
  process.kill(processesOf(temp).find(isPart).pid, 'SIGKILL');
  expect(await finished).toMatchObject({ code: 1, summary: expect.stringContaining(words) });
});

describe('a run that crashes in the worker', () => {
  const suiteFor = (url) => `class Crashing < Inferno::TestSuite
    id :crashing
    resume_test_route(:get, '/resume') { 'key' }
    { latin: 'Latin-1', nul: 'NUL' }.each do |path, title|
      group(title:) do
        test(title: 'Passes') { run { pass } }
        test(title: 'Reads') { run { assert_valid_json get("${url}/#{path}").response_body } }
        test(title: 'Follows') { run { pass } }
      end
    end
    group(title: 'Resumed') do
      test(title: 'Waits') { run { wait identifier: 'key', message: "[Go](#{Inferno::Application['base_url']}/custom/crashing/resume)" } }
      test(title: 'Raises') { run { raise NotImplementedError, 'no use for hunter2-key' } }
    end
    group(title: 'Rolled up') do
      test(title: 'Passes') { run { pass } }
      run { raise NotImplementedError, "bad \\xFF".b }
    end
  end`;
  async function kitFiles() {
    const replies = { '/latin': Buffer.from('Müller', 'latin1'), '/nul': 'a\0b' };
    const asFhir = { 'content-type': 'application/fhir+json' };
    const server = await forTest(
      serve((request, response) => response.writeHead(200, asFhir).end(replies[request.url])),
    );
    return { 'lib/crashing.rb': suiteFor(server.url) };
  }

  it('fails its script at once, with the test and the error, and the others go on', async () => {
    const files = {
      ...(await kitFiles()),
      'execution_scripts/1.yaml': oneRun('crashing', '1'),
      'execution_scripts/2_error.yaml': oneRun('crashing', '2'),
      'execution_scripts/3.yaml': script('crashing', [
        start('3'),
        waiting('3.01', { http: '{wait_links.Go}' }),
        end('3'),
      ]),
      'execution_scripts/4.yaml': oneRun('crashing', '4'),
    };
    const { code, report, log } = await outcomeOf(files, { 'secret-inputs': 'key: hunter2-key' });
    const told = ({ outcome, problems }) => [outcome, ...problems.map(({ message, hint }) => `${message}\n${hint}`)];
    expect([code, ...report.scripts.map(told)], log).toEqual([
      1,
      ['error', expect.stringMatching(/worker at 1\.02 \(Reads\): .*invalid byte.*\nInferno cannot store text/)],
      ['error', expect.stringMatching(/worker at 2\.02 \(Reads\): .*\nInferno cannot store text/)],
      [
        'error',
        expect.stringMatching(/at 3\.02 \(Raises\): NotImplementedError: no use for <SECRET:key>\n.*crashing\.rb:13/),
      ],
      ['error', expect.stringContaining('at 4 (Rolled up): NotImplementedError: bad \uFFFD')],
      ['updated'],
    ]);
  });

  it('ends `execute`, which has no timeout', { tags: 'weekly' }, async () => {
    const { PATH, BUNDLE_PATH } = rubyEnv();
    const own = new Project({ ...FILES, ...(await kitFiles()) }, { PATH, BUNDLE_PATH, XDG_CACHE_HOME: cache });
    const place = ['--kit', '.', '--kit-services', 'none', '-I', `http://localhost:${await freePort()}`];
    const { code, text } = await own.cli('execute', '--suite', 'crashing', ...place);
    expect([code, text]).toEqual([8, expect.stringContaining("crashed in Inferno's worker at 1.02 (Reads)")]);
  });
});

it.each(['SIGINT', 'SIGKILL'])('leaves no process and no container after %s', async (signal) => {
  const docker = useDocker(rubyEnv().PATH);
  const { child, output, finished } = await act({ [SCRIPT]: sleeping }, {}, docker.env);
  await until(() => output.text.includes('start_run'), 120_000);
  expect([processesOf(temp).length > 4, docker.containers().length]).toEqual([true, 1]);
  child.kill(signal);
  await finished;
  await until(() => processesOf(temp).length + docker.containers().length === 0);
});

it("keeps the gems in GitHub's cache, where the default branch's serve a pull request, and only warns when that fails", async () => {
  const [github, gems] = [await newGitHub(), temporaryFolder()];
  symlinkSync(join(rubyEnv().BUNDLE_PATH, 'ruby'), join(gems, 'ruby'));
  const env = { ACTIONS_CACHE_SERVICE_V2: 'true', BUNDLE_PATH: gems };
  await outcomeOf({}, {}, env, github, { event: 'push', ref: 'refs/heads/main' });
  expect(github.cache.entries).toMatchObject([{ key: expect.stringContaining('inferno-regression-gems-') }]);

  rmSync(join(gems, 'ruby'));
  const restored = await outcomeOf({}, {}, env, github);
  expect([restored.code, restored.log.includes('Installing'), github.cache.entries.length], restored.log).toEqual([
    0,
    false,
    1,
  ]);

  github.cache.refusal = [403, { msg: 'the cache is closed' }];
  const { code, errors, warnings } = await outcomeOf({}, {}, env, github);
  expect([code, errors, warnings]).toEqual([
    0,
    [],
    expect.arrayContaining([expect.stringContaining('the cache is closed')]),
  ]);
});
