import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { stringify } from 'yaml';
import { serverOutageIn } from '../../../src/diagnosis/causes/server-outage.js';
import { parseScript } from '../../../src/script/parse-script.js';
import { evidenceOf } from '../../../src/diagnosis/evidence/evidence.js';
import { parseReply } from '../../../src/diagnosis/evidence/replies.js';
import { isTerminologyOutage, terminologyFailureIn } from '../../../src/diagnosis/evidence/services.js';
import { Lineage } from '../../../src/inferno/lineage.js';
import { SessionData } from '../../../src/inferno/run-inputs.js';
import { Session } from '../../../src/inferno/session.js';
import { Secrets } from '../../../src/support/secrets/secrets.js';
import { advisesAccepting, refusalOf } from '../../../src/verdict/acceptance.js';
import { failsGate } from '../../../src/verdict/conclusion.js';
import { FAIL_ON } from '../../../src/support/option-table.js';
import { attemptOf, finalOutcome, judge } from '../../../src/verdict/verdict.js';
import { corpusFiles, needCorpus } from '../../support/corpus.js';
import { oneRun } from '../../support/scripts.js';

const URL = 'http://fhir.test/r4';
const { script } = parseScript(stringify(oneRun('s', 'suite')), '/a.yaml');
const PROFILES = 'http://guide.test/StructureDefinition';
const tests = Array.from({ length: 8 }, (_, index) => ({
  id: `s-t${index}`,
  ...(index < 3 && { title: 'It conforms to its profile', description: `See [it](${PROFILES}/p${index}).` }),
}));
const session = new Session(
  script.sessions[0],
  { id: 'id', test_suite: { id: 's', title: 'Guide v6.1.0', tests } },
  [],
  { url: '' },
  0,
);
const numbered = (results) => results.map((result, index) => ({ test_id: `s-t${index}`, ...result }));

function verdictOn(results, stored, failOn = 'regression') {
  const fetched = results.flatMap(({ requests = [] }) => requests).filter((request) => 'response_body' in request);
  const replies = new Map(fetched.map((request) => [request.id, parseReply(request, (words) => words)]));
  const execution = {
    script,
    secrets: new Secrets(),
    ending: 'finished',
    problems: [],
    steps: [],
    sessions: [
      {
        session,
        results,
        replies,
        data: new SessionData([{ name: 'login', value: `{"token_url":"${URL}/As/oauth2"}` }]),
      },
    ],
  };
  const baseline = { path: '/e.json', name: 'e.json', exists: Boolean(stored), file: stored && { results: stored } };
  return judge(execution, [baseline], { failOn, fields: { messages: true, resultMessage: true }, secretKeys: [] });
}

const asking = (result, status, path = 'Patient') => ({
  result,
  requests: [{ verb: 'get', url: `${URL}/${path}`, status }],
});
const someOf = (...values) => fc.constantFrom(...values);
const turnedDown = fc
  .tuple(someOf('fail', 'skip'), someOf(400, 401, 403, 404, 429, 500, 502, 503), someOf('Patient', 'Goal?patient=1'))
  .map((parts) => asking(...parts));
/** None of these shows that the server served anything. */
const idle = someOf({ result: 'skip' }, { result: 'pass' }, asking('pass', 200, 'metadata'), asking('pass', 401));
const working = fc.oneof(idle, someOf(asking('pass', 200), asking('fail', 200)));
const beside = (fault, others) =>
  fc.tuple(fault, fc.array(others, { maxLength: 6 })).map((parts) => numbered(parts.flat()));

const unjudged = fc.oneof(
  beside(turnedDown, fc.oneof(idle, turnedDown)),
  beside(
    someOf('fail', 'error').map((result) => ({
      result,
      result_message: 'Failed to open TCP connection to fhir.test:80 (Connection refused)',
    })),
    working,
  ),
  beside(
    someOf({ result: 'error', result_message: 'Connection failed to validator at http://localhost:3500.' }),
    working,
  ),
  beside(
    someOf('error', 'warning', 'info').map((type) => ({
      result: type === 'error' ? 'fail' : 'pass',
      messages: [{ type, message: 'Goal/1: Goal.code: Error from https://tx.fhir.org/r4: Read timed out' }],
    })),
    working,
  ),
);

it('no unjudged session is offered as a baseline, updated, or passed as no worse', () => {
  const baselines = fc.oneof(someOf('none', 'same'), beside(working, working));
  const property = fc.property(unjudged, baselines, someOf(...FAIL_ON), (results, kind, failOn) => {
    const verdict = verdictOn(results, kind === 'none' ? undefined : kind === 'same' ? results : kind, failOn);
    const attempt = attemptOf(verdict);
    const offered = { ...attempt, sessions: attempt.sessions.map((report) => ({ ...report, proposedFile: 'e.json' })) };

    expect([verdict.sessions[0].proposal, advisesAccepting({ scripts: [offered] })]).toEqual([undefined, false]);
    expect([refusalOf(attempt)?.severity, failsGate(attempt, 'regression')]).toEqual(['error', true]);
    expect(finalOutcome(verdict, failOn, { updates: true })).not.toBe('updated');
  });
  fc.assert(property, { seed: 20, numRuns: 500 });
});

it('what the server itself refuses is judged, while it serves others', () => {
  const refused = fc
    .tuple(someOf(400, 403, 404, 500, 501), someOf('Patient', 'Goal'))
    .map((parts) => asking('fail', ...parts));
  const judged = fc
    .array(fc.oneof(working, refused), { maxLength: 6 })
    .map((some) => numbered([...some, asking('pass', 200)]));
  const property = fc.property(judged, (results) => verdictOn(results).sessions[0].proposal !== undefined);
  fc.assert(property, { seed: 20 });
});

it.each([
  ['only refusals that were asked for', [asking('pass', 401)], undefined],
  ['a missing discovery document', [asking('fail', 404, '.well-known/smart-configuration')], undefined],
  ['a discovery document behind a login', [asking('fail', 401, 'metadata'), { result: 'skip' }], 'server'],
  [
    'a dead link to another host',
    [asking('pass', 200), { result: 'fail', result_message: 'Failed to open TCP connection to notes.test:443' }],
    undefined,
  ],
  [
    'a token that is renewed, and then refused',
    [
      {
        result: 'fail',
        requests: [{ verb: 'post', url: `${URL}/As/oauth2`, status: 200 }, ...asking('', 401).requests],
      },
    ],
    'server',
  ],
])('%s', (_, results, outage) => {
  expect(verdictOn(numbered(results)).sessions[0].report.outage).toBe(outage);
});

const BODIES = {
  outcome: '{"resourceType":"OperationOutcome"}',
  oauth: '{"error":"invalid_client"}',
  json: '{"message":"Down for maintenance"}',
  gateway: '{"error":"Bad Gateway"}',
  text: 'default backend - 404',
  empty: '',
};

/** Each word is a test's one request, as `Goal?date:503:outcome`. It passes with no status. With no body, none was fetched. */
const playing = (words) =>
  numbered(
    words.split(' ').map((word, id) => {
      const [path, status, body] = word.split(':');
      const { result, requests } = asking(status ? 'fail' : 'pass', Number(status ?? 200), path);
      return { result, requests: [{ ...requests[0], id: `${id}`, ...(body && { response_body: BODIES[body] }) }] };
    }),
  );
const allServed = (words) => playing(words.replace(/:\S+/g, ''));

it.each([
  ['Patient Goal:401 Device:401', 'not judged', /401 to 2 requests, from s-t1 .* on,/],
  ['Patient Goal:502 Device:504 Patient', 'not judged', /502 or 504 to 2 requests, from s-t1 .* to s-t2/],
  ['Goal:503 Patient Device:503 Patient', 'not judged', /from s-t0 .* to s-t2/],
  ['Patient Goal:521:text Device:521:text', 'not judged', /521 to 2 requests/],
  ['Patient Goal:404:text Device:404:text Patient', 'not judged', /404 to 2 requests/],
  ['Patient Goal:200:json Device:200:json', 'not judged', /something that is not FHIR to 2 requests/],
  ['Patient Goal:500:empty Device:502:gateway Patient', 'not judged', /500 or 502/],
  ['Patient Goal:401:oauth Device:429:outcome Patient', 'not judged', /401 or 429/],
  ['Patient Goal?a:502:text Device?a:502:text Patient', 'not judged', /502/],
  ['Goal:503:outcome Device:503:outcome', 'not judged', /503 to every request/],
  ['Patient Goal:503:outcome Device:504:outcome Patient', 'regression'],
  ['Goal Goal?_revinclude:504:text Device Device?_revinclude:504:text', 'regression'],
  ['Goal Goal?a.b:502:text Device Device?c.d:502:text Goal', 'regression'],
  ['Patient Binary/1:200:text Goal:404:text Patient', 'regression'],
  ['metadata register:400:oauth', 'regression'],
  ['metadata As/oauth2:503:oauth', 'regression'],
  ['Patient Goal:429 Patient', 'regression, and no baseline', /429 to 1 request, in s-t1/],
  ['As/oauth2 Patient:403 Goal:403', 'not judged', /403 to every request/],
  ['Patient Goal:503 Patient', 'regression'],
  ['Goal Goal?date:504 Goal?date&code:504 Goal?code', 'regression'],
  ['Patient Goal:500 Device:403 Patient', 'regression'],
  ['Patient Goal:500', 'regression'],
  ['metadata As/oauth2:401:oauth', 'regression'],
  ['Goal:404', 'regression, and no baseline', /404 to every request/],
  ['metadata As/oauth2:502', 'regression, and no baseline', /oauth2 answered 502/],
  ['Patient Goal:401', 'regression, and no baseline', /may be an outage/],
  ['Patient Goal:500 Device:500', 'regression, and no baseline', /may be an outage/],
  ['Goal Goal?date:502 Goal?code:502 Goal/1', 'regression, and no baseline', /from s-t1 .* to s-t2/],
])('%s is %s', (words, verdict, message) => {
  const { outcome, problems, sessions } = verdictOn(playing(words), allServed(words));
  const found =
    outcome === 'error' ? 'not judged' : sessions[0].proposal ? 'regression' : 'regression, and no baseline';
  expect([found, problems]).toMatchObject([
    verdict,
    message ? [{ cause: 'server', message: expect.stringMatching(message) }] : [],
  ]);
});

it('a refusal at the end that the baseline knows is a known failure', () => {
  expect(verdictOn(playing('Patient Goal:503'), playing('Patient Goal:503'))).toMatchObject({
    outcome: 'passed',
    problems: [],
  });
});

it('types that a gateway always refuses are known failures once the baseline has them, unless nothing is served later', () => {
  const outcomeOf = (words) => verdictOn(playing(words), playing(words)).outcome;
  expect(outcomeOf('Goal:404:text Patient Device:404:text')).toBe('passed');
  expect(outcomeOf('Patient Goal:404:text Device:404:text')).toBe('error');
});

it.each([
  ['beyond a granular scope', { received_scopes: 'patient/Goal.rs?category=a|x patient/Device.rs?type=y' }, {}, false],
  ['within their scopes', { received_scopes: 'patient/Goal.rs?category=a|z patient/*.rs' }, {}, true],
  ['where the test wanted a refusal', {}, { result_message: 'Bad status: expected 400, but received 401' }, false],
  ['where it wanted a success', {}, { result_message: 'Bad status: expected 200, but received 401' }, true],
  ['that the kit sent without its token', { smart_auth_info: '{"access_token":"t"}' }, {}, false],
  ['of a script that has no token', { smart_auth_info: '{"access_token":""}' }, {}, true],
])('401s to requests %s', (_, given, more, isOutage) => {
  const inputs = Object.entries(given).map(([name, value]) => ({ name, value }));
  const results = playing('Patient Goal?category=z:401:outcome Device:401:outcome').map((result) => ({
    ...result,
    inputs,
    ...more,
  }));
  expect(verdictOn(results).sessions[0].report.outage).toBe(isOutage ? 'server' : undefined);
});

it.each([
  ['the profile of each test', [`${PROFILES}/p0`, `${PROFILES}/p1|6.1.0`, `${PROFILES}/p2`], 'validator'],
  ['that of one test, half-way', [undefined, undefined, `${PROFILES}/p2`], 'validator'],
  ["one of the guide's in every test", Array(3).fill(`${PROFILES}/other`), 'validator'],
  ['one that the guide has dropped, in one test', [undefined, `${PROFILES}/other`, undefined], undefined],
  ["a vendor's in every test", Array(3).fill('http://vendor.test/StructureDefinition/a'), undefined],
  ['those of an older guide', [0, 1, 2].map((index) => `${PROFILES}/p${index}|3.1.1`), undefined],
])('a validator that could not find %s', (_, profiles, outage) => {
  const message = (url) =>
    `Goal/1: Goal.meta.profile[0]: Profile reference '${url}' has not been checked because it could not be found`;
  const results = profiles.map((url) => ({
    result: 'pass',
    messages: url ? [{ type: 'warning', message: message(url) }] : [],
  }));
  expect(verdictOn(numbered(results)).sessions[0].report.outage).toBe(outage);
});

it('every session of the corpus was judged', (context) => {
  needCorpus(context);
  const sessions = corpusFiles('_expected.json').map((path) => JSON.parse(readFileSync(path, 'utf8')));
  expect(sessions.flatMap((results) => serverOutageIn(evidenceOf(results), new Lineage()) ?? [])).toEqual([]);
  expect(sessions.flat().filter(terminologyFailureIn)).toEqual([]);
});

it.each([
  ['java.net.SocketTimeoutException: Read timed out', true],
  ['Goal/1: Goal.code: Error java.net.UnknownHostException: tx.fhir.org validating CodeableConcept', true],
  ['Error from https://tx.fhir.org/r4: 504 Gateway Time-out', true],
  ['Error parsing response message from https://tx.fhir.org/r4: Unexpected char', true],
  ['The code could not be checked (class = SERVER_ERROR)', true],
  ["The value provided ('java.net.URL') was not found in the value set 'Types'", false],
  ['Error from https://tx.fhir.org/r4: java.net.SocketTimeoutException: timeout', true],
  ['Error from http://tx.fhir.org/r4: Unable to resolve host "tx.fhir.org"', true],
  ['Error from server: Error connecting to the terminology server', true],
  ['Unable to connect to terminology server at http://tx.fhir.org/r4', true],
  ['The code "X9" is not valid in the system icd-10-cm (from http://tx.fhir.org/r4)', false],
  ["Error from https://tx.fhir.org/r4: Unknown code 'timeout' in the CodeSystem 'http://loinc.org'", false],
  ['Error from http://tx.fhir.org/r4: Unable to provide support for code system http://example.test', false],
  ["Wrong Display Name 'Connection refused' for http://snomed.info/sct#1", false],
])('an outage of the terminology server: %s', (message, isOutage) => {
  expect(isTerminologyOutage(message)).toBe(isOutage);
});
