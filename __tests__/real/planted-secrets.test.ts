// Puts made-up secrets in random places and forms, and searches everything that a run leaves for them.
import { createHash } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { stringify } from 'yaml';
import { startStage } from '../inferno/stage.js';
import { setUpAction } from '../support/acting.js';
import { oneRun, SCRIPT } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();

const HEADERS = ['X-Auth', 'Cf-Access-Jwt-Assertion', 'X-Gateway-Pass', 'Ocp-Apim-Subscription-Key'];
const FIELDS = ['secret_key', 'accessToken', 'client_assertion', 'password'];

/** Each says how a secret comes to be one: what the test requests, or what the workflow gives. `n` is from 0 to 3. */
const PLACES = {
  'a bearer token': (key, base) => ({ request: [`${base}/200/Patient`, { Authorization: `Bearer ${key}` }] }),
  'a header': (key, base, n) => ({ request: [`${base}/400/Patient`, { [HEADERS[n]]: key }] }),
  'a cookie': (key, base) => ({ request: [`${base}/200/Patient`, { Cookie: `theme=dark; sid=${key}` }] }),
  'a parameter': (key, base, n) => ({ request: [`${base}/200/back?${['code', 'jwt', 'sig', 'api-key'][n]}=${key}`] }),
  'a form': (key, base) => ({ request: [`${base}/400/token`, {}, `grant_type=x&code=${key}`] }),
  'a reply': (key, base, n) => ({ request: [`${base}/200/token`, {}, JSON.stringify({ data: { [FIELDS[n]]: key } })] }),
  'a declared value': (key, _, n) => ({
    declared: [key, `Bearer ${key}`, `X-Auth: ${key}`, `http://h.test/t/${key}/`][n],
  }),
  'a declared field': (key) => ({ declared: { client_id: 'app-one', client_secret: key } }),
  'an input and output': (key, _, n) => ({ input: { [FIELDS[n]]: key } }),
};

const FORMS = {
  plain: (key) => `token ${key} expired`,
  'in a URL': (key) => `at http://h.test/t/${key}`,
  escaped: (key) => encodeURIComponent(JSON.stringify({ a: `${key}/` })),
  "in Ruby's hash": (key) => `{"was"=>"${key}"}`,
  base64: (key) => btoa(key),
  Basic: (key, n) => `Basic ${btoa(`${'apps'.slice(n)}:${key}`)}`,
};

const plant = fc.record({
  place: fc.constantFrom(...Object.keys(PLACES)),
  form: fc.constantFrom(...Object.keys(FORMS)),
  quotedAs: fc.constantFrom('fails', 'says', 'skips'),
  n: fc.nat(3),
});
const TESTS = ['1.01', '1.02', '1.03', '2.01', '3.01', '3.02', '4.1.01'];
const ROUNDS = fc.sample(fc.array(plant, { minLength: TESTS.length, maxLength: TESTS.length }), {
  seed: 46,
  numRuns: 6,
});

/** The text, and what each run of base64 in it decodes to, unzipped if need be. */
function readings(text) {
  const runs = (text.match(/[A-Za-z\d+/]{16,}/g) ?? []).map((run) => Buffer.from(run, 'base64'));
  return [
    text,
    ...runs.flatMap((bytes) =>
      bytes[0] === 0x1f && bytes[1] === 0x8b ? readings(`${gunzipSync(bytes)}`) : bytes.toString('latin1'),
    ),
  ];
}

it.each(ROUNDS.map((plants, round) => [round, plants]))('round %d leaves none', async (round, plants) => {
  const stage = await forTest(startStage());
  const project = inferno.project({ [SCRIPT]: oneRun('staged', 'suite', stage.inputs) });
  const { github, act } = await setUpAction(inferno, project, {});
  await project.record();

  const [secretInputs, given, quoted] = [{}, {}, []];
  const keys = plants.map(({ place, form, quotedAs, n }, index) => {
    const key = `k${createHash('sha256').update(`${round} ${index}`).digest('hex').slice(0, 19)}`;
    const { request, declared, input } = PLACES[place](key, stage.url, n);
    const text = FORMS[form](key, n);
    stage.parts[TESTS[index]] = { requests: request ? [request] : [], messages: [['info', text]], [quotedAs]: text };
    if (declared) secretInputs[`given_${index}`] = declared;
    if (input) given[index] = input;
    quoted.push(text);
    return key;
  });
  project.write({ 'server.log': Buffer.from(`\uFEFF${quoted.join('\n')}`, round % 2 ? 'utf16le' : 'utf8') });
  const inputs = {
    inputs: stringify({ url: given }),
    'secret-inputs': stringify(secretInputs),
    'artifact-paths': 'server.log',
  };
  const { log, summary, outputs } = await act(inputs);
  const accepted = await project
    .write({ 'report.zip': github.zip(outputs['artifact-id']) })
    .cli('accept', 'report.zip');

  const written = project.files(/^execution_scripts.*\.(json|csv)$/).map((name) => [name, project.read(name)]);
  const everything = {
    log,
    summary,
    comment: github.comments[0].body,
    ...github.download(outputs['artifact-id']),
    ...Object.fromEntries(written),
  };
  const leaks = Object.entries(everything).flatMap(([name, text]) => {
    const all = readings(text).join('\n');
    return plants.flatMap(({ place, form }, index) =>
      all.includes(keys[index].slice(3, -3)) ? `${name}: ${place}, ${form}` : [],
    );
  });
  expect(leaks).toEqual([]);
  expect([accepted.stdout, everything['logs/server.log']], accepted.stderr).toEqual([
    expect.stringContaining('Wrote'),
    expect.stringContaining('<SECRET'),
  ]);
  // The baseline holds for the same run again, so the placeholders match.
  expect((await act(inputs)).report.scripts[0].outcome).toBe('passed');
});

it.each([
  ['a public repository', { private: false }, {}, false],
  ['a private repository', { private: true }, {}, true],
  ['report-bodies: true', { private: false }, { 'report-bodies': true }, true],
])("the reply of another machine's server, which took a token, in %s", async (_, repository, inputs, isShown) => {
  const stage = await forTest(startStage());
  const project = await inferno.project({ [SCRIPT]: oneRun('staged', '1', stage.inputs) }).record();
  const { github, act } = await setUpAction(inferno, project, {});
  // This is loopback too, in a spelling that the product does not know as such.
  const elsewhere = stage.url.replace('127.0.0.1', '[::ffff:127.0.0.1]');
  const asking = (url, headers, name) => ({ requests: [[`${url}/500/Patient`, headers, name]], wants: 200 });
  const token = { Authorization: 'Bearer abc123def456' };
  stage.parts = {
    1.01: asking(elsewhere, token, 'Okafor'),
    1.02: asking(stage.url, token, 'Lindqvist'),
    1.03: stage.asking(200),
  };

  const { outputs } = await act(inputs, { event: 'push', payload: { repository } });
  const all = Object.values(github.download(outputs['artifact-id'])).join();
  expect([all.includes('Okafor'), all.includes('Lindqvist'), all.includes('may hold patient data')]).toEqual([
    isShown,
    true,
    !isShown,
  ]);
});
