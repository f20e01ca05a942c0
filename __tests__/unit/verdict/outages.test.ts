import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { stringify } from 'yaml';
import { serverOutageIn } from '../../../src/diagnosis/outages/server-outage.js';
import { parseScript } from '../../../src/script/parse-script.js';
import { recheckRefusals } from '../../../src/diagnosis/outages/rechecks.js';
import { withEvidence } from '../../../src/verdict/examined.js';
import { evidenceOf } from '../../../src/diagnosis/evidence/evidence.js';

import { isTerminologyOutage, terminologyFailureIn } from '../../../src/diagnosis/evidence/services.js';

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

/** `answer` stands for the server: it gives the status of a follow-up request. Without it none can be sent. */
function verdictOn(results, stored, failOn = 'regression', answer) {
  const fetched = results.flatMap(({ requests = [] }) => requests).filter((request) => 'response_body' in request);
  const requests = new Map(fetched.map((request) => [request.id, request]));
  const data = new SessionData([
    { name: 'url', value: URL },
    { name: 'login', value: `{"token_url":"${URL}/As/oauth2"}` },
  ]);
  const sessions = [{ session, results, requests, data }];
  const execution = { script, secrets: new Secrets(), ending: 'finished', problems: [], steps: [], sessions };
  const policy = { failOn, fields: { messages: true, resultMessage: true }, secretKeys: [], showsBodies: () => true };
  const examined = withEvidence(sessions[0], execution, policy);

  const inquiry = recheckRefusals(examined.evidence);
  let step = inquiry.next();
  while (!step.done) {
    const status = answer?.(step.value.like.request);
    step = inquiry.next(status && { status, facts: { kind: status < 300 ? 'resource' : 'text' } });
  }
  const answers = { ...examined.answers, rechecks: step.value };
  const baseline = { path: '/e.json', name: 'e.json', exists: Boolean(stored), file: stored && { results: stored } };
  return judge({ ...execution, sessions: [{ ...examined, answers }] }, [baseline], policy);
}

const SERVERS = {
  'cannot be asked': undefined,
  'answers as before': ({ status }) => status,
  'serves everything now': () => 200,
  'refuses everything now': () => 503,
  'no longer takes the token': () => 401,
};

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
  ['Patient Goal:404:text Device:404:text', 'answers as before', undefined],
  ['Patient Goal:501:outcome Device:501:outcome', 'answers as before', undefined],
  ['Patient Goal:401 Patient', 'answers as before', undefined],
  ['Goal Goal?_revinclude:504:text Device Device?_revinclude:504:text', 'answers as before', undefined],
  ['Patient Goal:500:outcome Patient', 'serves everything now', /500 to 1 request, in s-t1 .*, so the server/],
  ['Patient Goal:400:outcome Patient', 'serves everything now', /400 to 1 request/],
  ['Patient Goal/1:404:outcome Patient', 'serves everything now', undefined],
  ['Goal:400:outcome Patient Device:500:outcome', 'refuses everything now', /500 to 1 request, from s-t2 .* on, so/],
  ['Goal:400:outcome Patient', 'refuses everything now', undefined],
  ['Patient Goal:401 Device:401', 'no longer takes the token', /401 to 2 requests, from s-t1 .* on, which may be/],
  ['Patient Goal:400:outcome', 'no longer takes the token', undefined],
  ['Goal:404:text Device:404:text', 'answers as before', /404 to every request/],
  ['Patient Goal:502 Device:504 Patient', 'cannot be asked', /502 or 504 to 2 requests, from s-t1 .* to s-t2/],
  ['Patient Goal:404:text Patient', 'cannot be asked', /404 to 1 request/],
  ['Patient Goal:200:json Device:200:json', 'cannot be asked', /something that is not FHIR to 2 requests/],
  ['Patient Goal:401:oauth Device:429:outcome Patient', 'cannot be asked', /401 or 429/],
  ['Patient Goal:500 Device:403', 'cannot be asked', /may be an outage/],
  ['As/oauth2 Patient:403 Goal:403', 'cannot be asked', /403 to every request/],
  ['metadata As/oauth2:502', 'cannot be asked', /oauth2 answered 502/],
  ['Patient Goal:503:outcome Device:500:outcome Patient', 'cannot be asked', undefined],
  ['Patient Binary/1:200:text Patient/$export:404:text Patient', 'cannot be asked', undefined],
  ['metadata register:400:oauth', 'cannot be asked', undefined],
  ['metadata As/oauth2:401:oauth', 'cannot be asked', undefined],
])('%s, from a server that %s', (words, server, outage) => {
  const { problems, sessions } = verdictOn(playing(words), allServed(words), 'regression', SERVERS[server]);
  expect([sessions[0].proposal === undefined, problems]).toMatchObject(
    outage ? [true, [{ cause: 'server', severity: 'error', message: expect.stringMatching(outage) }]] : [false, []],
  );
});

it('where the server cannot be asked, refusals that the baseline has are known failures', () => {
  const results = playing('Patient Goal:404:text Device:503');
  expect(verdictOn(results, results)).toMatchObject({ outcome: 'passed', problems: [] });
});

it("an outage for want of a token gives the token endpoint's reason", () => {
  const [problem] = verdictOn(playing('As/oauth2:401:oauth Goal:401')).problems;
  expect(problem.hint).toMatch(/no token: GET \S+oauth2 answered 401: invalid_client/);
});

it('a test that ends in error is a known failure under regression only, and is red when it changes', () => {
  const raising = (message) => numbered([asking('pass', 200), { result: 'error', result_message: message }]);
  const [known, other] = [raising('Error: undefined method a'), raising('Error: unexpected token in JSON')];
  const outcomes = [
    verdictOn(known),
    verdictOn(known, known),
    verdictOn(other, known),
    verdictOn(known, known, 'difference'),
  ];
  expect(outcomes.map(({ outcome }) => outcome)).toEqual(['no-baseline', 'passed', 'mismatch', 'error']);
  expect(failsGate(attemptOf(outcomes[2]), 'regression')).toBe(true);
});

it("a kit that quotes the server's own Java exception is judged", () => {
  const quoting = { ...asking('fail', 200), result_message: 'The server said: java.net.SocketException: Broken pipe' };
  expect(verdictOn(numbered([quoting])).outcome).toBe('no-baseline');
});

it.each([
  ['Error occurred in the validator. Review Messages tab', /lacks the suite's guide[^]*allow/],
  ['Connection failed to validator at http://localhost:3500.', /Check that it is up/],
])('"Unable to connect" with the message "%s"', (message, hint) => {
  const result_message = 'Unable to connect to validator at http://localhost:3500.';
  const [problem] = verdictOn(
    numbered([{ result: 'error', result_message, messages: [{ type: 'error', message }] }]),
  ).problems;
  expect([problem.cause, problem.hint]).toEqual(['validator', expect.stringMatching(hint)]);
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
  expect(sessions.flatMap((results) => serverOutageIn(evidenceOf(results, session.tree), new Map()) ?? [])).toEqual([]);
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
