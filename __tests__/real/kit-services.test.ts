// `kit` beside a validator, a registry and a machine that misbehave, and with kits that need more than US Core does.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { startValidator } from '../inferno/validator.js';
import { useDocker } from '../support/docker.js';
import { freePort, serve, until } from '../support/http.js';
import { Project } from '../support/project.js';
import { end, EXPECTED, oneRun, SCRIPT, script, start, waiting, WITH_COMMANDS } from '../support/scripts.js';
import { forTest, newGitHub } from '../support/servers.js';
import { rubyEnv } from './ruby.js';
import { FILES, useKit } from './small-kit.js';

const { project, act, outcomeOf } = useKit();
const VALIDATING = { [SCRIPT]: oneRun('used', '1') };
const logOf = ({ outputs }, part) => readFileSync(join(outputs['report-dir'], `logs/${part}.log`), 'utf8');
const suiteOf = (work, more = '') => ({
  'lib/suites.rb': `class Own < Inferno::TestSuite; id :own; ${more}; group(title: 'Group') { test(title: 'Works') { run { ${work} } } }; end`,
  [SCRIPT]: oneRun('own', '1'),
});

async function inDocker(files, inputs, env, ...more) {
  const docker = useDocker(rubyEnv().PATH);
  return {
    docker,
    ...(await outcomeOf(files, { 'kit-services': 'auto', ...inputs }, { ...docker.env, ...env }, ...more)),
  };
}

describe('the validator', () => {
  it('is tried again after a failed pull and a failed warm-up', { tags: 'weekly' }, async () => {
    const result = await inDocker(VALIDATING, { 'validator-image': 'validator:shaky', 'validator-memory': '2.5g' });
    const calls = result.docker.calls().filter((call) => call.includes('validator:shaky'));
    expect([result.code, calls.filter((call) => call.startsWith('pull')).length], result.log).toEqual([0, 2]);
    expect([calls.at(-1), logOf(result, 'warm-up')]).toEqual([
      expect.stringContaining('JAVA_TOOL_OPTIONS=-Xmx2560m'),
      expect.stringMatching(/answered 500[^]*guides for used/),
    ]);
  });

  it.each([
    ['offline', /warm-up failed 3 times: it answered 500: Unable to resolve package id hl7.terminology/],
    ['hungry', /killed, most likely because the machine ran out of memory[^]*validator-memory/],
  ])('stops the run before its first test when it is %s', { tags: 'weekly' }, async (tag, words) => {
    const { code, summary, report, log } = await inDocker(VALIDATING, { 'validator-image': `validator:${tag}` });
    expect([code, report.problems[0].cause, log.includes('start_run')]).toEqual([1, 'validator', false]);
    expect(summary).toMatch(words);
  });

  it("gets a bound in a compose file too, beside that file's own options", { tags: 'weekly' }, async () => {
    const services = {
      hl7_validator_service: { image: 'own/validator', environment: ['JAVA_TOOL_OPTIONS=-Dproxy=1'] },
    };
    const result = await inDocker({ ...VALIDATING, 'docker-compose.background.yml': { services } });
    expect([result.code, logOf(result, 'validator')]).toEqual([0, expect.stringMatching(/=-Dproxy=1 -Xmx\d+m/)]);
  });

  it('starts before the gems are there, and its packages are kept whatever the Ruby', async () => {
    const [docker, github] = [useDocker(rubyEnv().PATH), await newGitHub()];
    const slowRuby = new Project({
      ruby: `#!/bin/sh
        case "$*" in *RUBY_VERSION*) printf '3.3.77 true'; exit ;; esac
        until ls "$DOCKER_STATE" | grep -q 'container.*validator'; do sleep 0.1; done
        exec ${rubyEnv().PATH.split(delimiter)[0]}/ruby "$@"`,
    });
    chmodSync(slowRuby.path('ruby'), 0o755);
    const env = { ...docker.env, ACTIONS_CACHE_SERVICE_V2: 'true' };
    const twirp = github.cache.twirp.bind(github.cache);
    const asked = [];
    github.cache.twirp = (method, body, ...rest) => (asked.push(body.key), twirp(method, body, ...rest));

    // Each run is cancelled once it has asked, since the gems are too large to save in a test.
    for (const PATH of [slowRuby.dir + delimiter + env.PATH, env.PATH]) {
      const { child, output, finished } = await act(VALIDATING, { 'kit-services': 'auto' }, { ...env, PATH }, github);
      await until(() => output.text.includes('Loading the kit'), 120_000);
      child.kill('SIGINT');
      await finished;
    }
    const keysOf = (name) => new Set(asked.filter((key) => key.includes(`-${name}-`))).size;
    expect([keysOf('gems'), keysOf('fhir')]).toEqual([2, 1]);
  });

  it.each([
    ['none', null, 'no terminology server'],
    ['https://ann:hidden-word@tx.example/r4', 'https://ann:hidden-word@tx.example/r4', 'tx.example/r4'],
  ])('is built once, and told of the terminology server %s', async (given, txServer, words) => {
    const validator = await forTest(startValidator());
    const env = { FHIR_RESOURCE_VALIDATOR_URL: validator.url };
    const { summary, report } = await outcomeOf(VALIDATING, { 'terminology-server': given }, env);
    expect(validator.validations).toMatchObject([
      { txServer, isBuild: true },
      { txServer, isBuild: false },
    ]);
    expect([summary.includes(words), JSON.stringify(report).includes('hidden-word')], summary).toEqual([true, false]);
  });

  it('refuses a terminology server on http, which is said before the run and after', { tags: 'weekly' }, async () => {
    const env = { FHIR_RESOURCE_VALIDATOR_URL: (await forTest(startValidator())).url };
    const { code, log, report } = await outcomeOf(VALIDATING, { 'terminology-server': 'http://tx.example/r4' }, env);
    expect(log).toMatch(/likely to refuse the terminology server at http:..tx.example[^]*Loading the kit/);
    expect([code, report.problems[0].hint]).toEqual([
      1,
      expect.stringMatching(/^The validator asks only a terminology server on https/),
    ]);
  });

  it("gets Java's own settings behind a proxy", { tags: 'weekly' }, async () => {
    const env = { https_proxy: 'http://ann:hidden-word@proxy.invalid:3128', no_proxy: '.corp.example' };
    const { code, log, docker } = await inDocker(VALIDATING, { 'validator-image': 'validator:fenced' }, env);
    const calls = docker.calls().join();
    expect([code, calls.includes('hidden-word'), calls], log).toEqual([
      0,
      false,
      expect.stringContaining(
        '-Dhttps.proxyHost=proxy.invalid -Dhttps.proxyPort=3128 -Dhttp.nonProxyHosts=localhost|127.*|corp.example|*.corp.example',
      ),
    ]);
  });

  it("is not contacted when only the suite's code names it", async () => {
    const [foreign, named] = [await forTest(startValidator()), await forTest(startValidator())];
    const files = suiteOf('pass', `fhir_resource_validator { url '${foreign.url}' }`);
    const { code } = await outcomeOf(files, {}, { FHIR_RESOURCE_VALIDATOR_URL: named.url });
    expect([code, foreign.validations, named.validations]).toEqual([0, [], []]);
  });
});

it("says at once that Docker's daemon is down, with the remedy", async () => {
  const { summary, docker } = await inDocker(VALIDATING, {}, { DOCKER_IS_DOWN: '1' });
  expect(summary).toMatch(/needs Docker, whose daemon does not answer\s+Start it/);
  expect(docker.calls().filter((call) => call.startsWith('pull redis'))).toHaveLength(1);
});

it('loads a kit under a LANG that is not installed', { tags: 'weekly' }, async () => {
  const files = { ...suiteOf("pass File.read('config/name.txt').upcase"), 'config/name.txt': 'zoë' };
  const { code, log } = await outcomeOf(files, {}, { LANG: 'xx_YY.UTF-8', LC_ALL: undefined });
  expect([code, project.json(EXPECTED)[0].result_message], log).toEqual([0, 'ZOË']);
});

it('starts FHIRPath for a kit that calls its evaluator directly', async () => {
  const work = "pass Faraday.get(Inferno::DSL::FhirpathEvaluation::Evaluator.new.url + '/version').body";
  const { code, log, docker } = await inDocker(suiteOf(work));
  expect([code, docker.containers()], log).toEqual([0, []]);
  expect(project.json(EXPECTED)[0].result_message).toBe('1.0.0');
});

it('listens on loopback alone, unless kit-listen names another address', async () => {
  const port = await freePort();
  const server = await forTest(
    serve(async (_, response) => {
      const keys = await fetch(`http://127.0.0.2:${port}/jwks.json`).catch(() => undefined);
      response.end(keys?.ok ? 'fetched' : 'refused');
    }),
  );
  const files = suiteOf(`pass "#{get('${server.url}').response_body} #{URI(Inferno::Application['jwks_url']).host}"`);
  const messageWith = async (host, listen = '') => {
    const { code, log } = await outcomeOf(files, {
      'inferno-base-url': `http://${host}:${port}`,
      'kit-listen': listen,
    });
    expect(code, log).toBe(0);
    return project.json(EXPECTED)[0].result_message;
  };
  expect(await messageWith('localhost')).toBe('refused localhost');
  expect(await messageWith('localhost', '127.0.0.2')).toBe('fetched localhost');
  expect(await messageWith('127.0.0.2', '127.0.0.2')).toBe('fetched 127.0.0.2');
});

it("gives a script's bundle exec the kit's Ruby, whatever bundle the PATH has", async () => {
  const foreign = new Project({ bundle: '#!/bin/sh\nexit 9' });
  chmodSync(foreign.path('bundle'), 0o755);
  const command = `bundle exec ruby -rfaraday -e 'Faraday.get(ARGV[0])' {wait_links.1}`;
  const files = {
    ...suiteOf(
      `wait identifier: 'key', message: "[Go](#{Inferno::Application['base_url']}/custom/own/go)"`,
      "resume_test_route(:get, '/go') { 'key' }",
    ),
    [SCRIPT]: undefined,
    [WITH_COMMANDS]: script('own', [start('1'), waiting('1.01', { command }), end('1')]),
  };
  const { code, log } = await outcomeOf(files, {}, { PATH: foreign.dir + delimiter + rubyEnv().PATH });
  expect(code, log).toBe(0);
});

it("loads the kits of a folder that has only a Gemfile, with the workspace's terminology and files but not its .env", async () => {
  const work =
    "pass [File.read('resources/terminology/built'), File.read(ENV['KEYS']), ENV['GREETING'].inspect].join(' ')";
  const gem = new Project({ 'lib/own_kit.rb': suiteOf(work)['lib/suites.rb'] });
  const spec =
    "Gem::Specification.new('own_kit', '1.2.3') { _1.summary = _1.author = 'x'; _1.add_dependency 'inferno_core' }";
  writeFileSync(gem.path('own_kit.gemspec'), spec);
  const files = {
    'kit/Gemfile': `${FILES.Gemfile}gem 'own_kit', path: '${gem.dir}'\n`,
    'resources/terminology/built': 'codes',
    'config/keys.json': 'keys',
    [SCRIPT]: oneRun('own', '1'),
  };
  const { code, log, report } = await outcomeOf(files, { kit: 'kit' }, { KEYS: 'config/keys.json' });
  expect([code, report.inferno?.kits], log).toEqual([0, [{ name: 'own_kit', version: '1.2.3' }]]);
  expect(project.json(EXPECTED)[0].result_message).toBe('codes keys nil');
});
