import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compare } from '../../src/comparer/compare.js';
import { differencesOf } from '../../src/comparer/differences.js';
import { serverFaultIn } from '../../src/verdict/diagnosis/server-rules.js';
import { terminologyFailureIn } from '../../src/verdict/diagnosis/service-outages.js';
import { trafficOf } from '../../src/verdict/diagnosis/traffic.js';
import { corpusFiles, needCorpus } from '../support/corpus.js';
import { comparisonOf } from '../support/reports.js';

const kindsOf = (expected, actual) => [
  ...new Set(differencesOf(comparisonOf(expected, actual)).map(({ kind }) => kind)),
];
const failing = (more) => [{ test_id: 's-a', result: 'fail', ...more }];
const withError = (message) => failing({ messages: [{ type: 'error', message }] });
const saying = (words, ...statuses) =>
  failing({ result_message: words, requests: statuses.map((status) => ({ status })) });

it.each([
  ['Patient/1: Patient.name[0]: is wrong', 'Patient/1: Patient.gender: is wrong', 'other-failure'],
  ['Patient/1: Patient: Patient.name: is missing', 'Patient/1: Patient: Patient.gender: is missing', 'other-failure'],
  ['Goal/1: Goal: Constraint failed: gol-1: a', 'Goal/1: Goal: Constraint failed: us-core-9: a', 'other-failure'],
  ['Goal/1: Goal: Constraint failed: gol-1: a', "Goal/goal-2: Goal: Rule gol-1: 'b' Failed", 'drift'],
  ['Patient/1: Patient.name[0]: is wrong', 'Patient/22: Patient.name[3]: has a fault', 'drift'],
  ['Patient/1: Patient: needs a Patient.name', 'Patient/1: Patient: Patient.name: is missing', 'drift'],
  [
    'Patient/1: Patient.telecom[0].system: is wrong',
    "Patient/1: Patient: Unrecognized property 'foo'",
    'other-failure',
  ],
  ['Patient/1: Patient.telecom[0].system: is wrong', 'Patient/1: Patient.telecom[0]: is wrong', 'other-failure'],
  ["Goal/1: Goal: Unrecognized property 'foo'", "Goal/1: Goal: Unrecognized property 'bar'", 'other-failure'],
  ["Goal/1: Goal: Unrecognized property 'foo'", "Goal/b: Goal: The property 'foo' is unknown", 'drift'],
  [
    'Goal/1: Goal: has no text (from http://a.test/Goal/p)',
    'Goal/1: Goal: has no id (from http://a.test/Goal/p)',
    'other-failure',
  ],
  ["Goal/1: Goal.code: Unknown code 'a'", "Goal/1: Goal.code: Unknown code 'b'", 'drift'],
  ['Goal/1: Goal: Constraint failed: FullDate: a', 'Goal/1: Goal: Constraint failed: NoFuture: a', 'other-failure'],
  [
    'Bundle/1: Bundle.entry[0].resource/*Claim/a*/.status: bad',
    'Bundle/1: Bundle.entry[4].resource/*Claim/b*/.status: is off',
    'drift',
  ],
  [
    'Bundle/1: Bundle.entry[0].resource/*Claim/a*/.status: bad',
    'Bundle/1: Bundle.entry[0].resource/*Task/a*/.status: bad',
    'other-failure',
  ],
])('%s → %s is %s', (before, after, kind) => {
  expect(kindsOf(withError(before), withError(after))).toEqual([kind]);
});

it.each([
  [saying('Not valid'), saying('Expected 200, but received 500'), 'other-failure'],
  [saying('Not valid'), saying('Not JSON', 200, 502), 'other-failure'],
  [saying('Not valid'), saying('Failed to open TCP connection to notes.test:443'), 'other-failure'],
  [saying('Expected 200, but received 500'), saying('Expected 200, but received 503', 503), 'other-failure'],
  [saying('Job 17 broke'), saying('Job 18 broke', 500), 'drift'],
  [saying('Not valid'), saying('Invalid', 500, 200), 'other-failure'],
])('a known failure and its requests, case %#', (before, after, kind) => {
  expect(kindsOf(before, after)).toEqual([kind]);
});

const MISMATCH = (id, date, address) =>
  `Goal/${id} did not match:\n* Expected: ${date}\n* Found: #<FHIR::Period:0x${address} @start="${date}">`;

it.each([
  [MISMATCH('alpha', '2026-03-01', '7fc9ebb4'), MISMATCH('bravo', '2026-04-02T10:00:00+01:00', '7fca0239')],
  [
    'Due 2026-03-01, at 10:00:00 on http://a.test:80/fhir/Goal/1?x=1',
    'Due 2027-01-09, at 11:02:03 on https://b.test/r4/Goal/z?x=b',
  ],
  ['Could not find a, b, c in the 2 provided resources', 'Could not find c, a in the 200 provided resources'],
  ['Could not find a, b and c.', 'Could not find a and b.'],
  ['Could not find a, b.code = %, c in 1 resource', 'Could not find b.code = % in 2 resources'],
  ['Goal/a, Goal/b are wrong', 'Goal/c, Goal/a, Goal/d are wrong'],
  ['It lacks a. It lacks b.', 'It lacks b.'],
  ["Expected the status 'final', but found 'amended'", "Expected the status 'final', but found 'preliminary'"],
  ['Nothing at localhost:8080 for 3f9a1c77e0b24d', 'Nothing at localhost:90 for c81d04a9e6f7b2'],
  ['It lacks a', undefined],
])('harmless: %j → %j', (before, after) => {
  expect(kindsOf(saying(before), saying(after))).toEqual(['drift']);
});

it.each([
  [
    'Could not find a, b in the 1 resource',
    'Could not find a, telecom, b, address.city in the 2 resources',
    'Could not find telecom, address.city',
  ],
  [
    'Could not find these types: 11488-4, 34117-2.',
    'Could not find these types: 11488-4, 28570-0.',
    'Could not find these types: 28570-0',
  ],
  ['Could not find the codes 123456', 'Could not find the codes 123456, 654321'],
  ['Could not find a', 'Could not find b'],
  ['It does not include `scope`', 'It does not include `issuer`'],
  ["The field 'a' is missing", "The field 'b' is missing"],
  ['Expected 200, but received 400', 'Expected 200, but received 403'],
  ["It received '400'", "It received '404'"],
  ['* Expected: 200\n* Found: 400', '* Expected: 200\n* Found: 500'],
  ['Expected Bundle, but received Patient', 'Expected Bundle, but received OperationOutcome'],
  ['No Goal resources conforming to the profile were returned', 'No Goal resources were returned'],
  [
    'Could not find a in http://a.test/Goal/1',
    'Could not find a, telecom in http://a.test/Goal/1',
    'Could not find telecom',
  ],
  ['It fails http://a.test/StructureDefinition/one', 'It fails http://a.test/StructureDefinition/two'],
  ['GET http://a.test/Goal?date=1 is wrong', 'GET http://a.test/Goal?status=1 is wrong'],
  [undefined, 'It lacks a'],
])('not shown to be harmless: %j → %j', (before, after, news = after) => {
  expect(differencesOf(comparisonOf(saying(before), saying(after)))).toMatchObject([
    { kind: 'other-failure', whatIsNew: [news] },
  ]);
});

it('an id that looks like a word is a value if the test was given it', () => {
  const about = (id, inputs) => failing({ result_message: `No note for Patient ${id} is listed`, inputs });
  expect(kindsOf(about('ann'), about('bob', [{ name: 'patient_ids', value: 'cy, bob' }]))).toEqual(['drift']);
  expect(kindsOf(about('ann'), about('bob'))).toEqual(['other-failure']);
});

it('a list is harmless exactly when it names nothing new, in any order', () => {
  const names = fc.shuffledSubarray(
    ['name', 'name.given', 'telecom', 'value[x]', 'component:a.code = %', 'birthDate'],
    { minLength: 1 },
  );
  const lacking = (list) => saying(`Could not find ${list.join(', ')} in the ${list.length} provided resource(s)`);
  const property = fc.property(names, names, (before, after) => {
    expect(kindsOf(lacking(before), lacking(after)).includes('other-failure')).toBe(
      after.some((name) => !before.includes(name)),
    );
  });
  fc.assert(property, { seed: 27, numRuns: 500 });
});

it.each([
  ['pass', [['a', 200]], [['a', 500]], 'other-failure'],
  ['pass', [['a', 200]], [['b', 404]], 'other-failure'],
  ['fail', [['a', 200]], [['a', 403]], 'other-failure'],
  [
    'pass',
    [
      ['a', 200],
      ['b', 404],
    ],
    [
      ['c', 200],
      ['d', 404],
    ],
    'drift',
  ],
  ['pass', [['a', 500]], [['a', 200]], 'drift'],
])('with compare_requests, a %s whose requests go from %j to %j is %s', (result, before, after, kind) => {
  const asking = (list) => [
    { test_id: 't', result, requests: list.map(([url, status]) => ({ verb: 'get', url, status })) },
  ];
  const comparison = compare(asking(before), asking(after), { fields: { requests: true }, rules: [] });
  expect(differencesOf(comparison)[0].kind).toBe(kind);
});

const corpusResults = () => corpusFiles('_expected.json').map((path) => JSON.parse(readFileSync(path, 'utf8')));
const withErrors = (results, change) =>
  results.map((result) => ({
    ...result,
    messages: result.messages?.map((item) =>
      item.type === 'error' ? { ...item, message: change(item.message) } : item,
    ),
  }));

it("the corpus's errors are no worse in other words or about other ids, but are about other elements", (context) => {
  needCorpus(context);
  const files = corpusResults();
  const kindsAfter = (change) => new Set(files.flatMap((results) => kindsOf(results, withErrors(results, change))));
  const otherIds = (text) => text.replace(/\b([A-Z]\w+\/)[\w-]+(?=:|\*\/| )/g, '$1other-7').replace(/\[\d+\]/g, '[9]');
  const otherWords = (text) => text.replace(/ (\w+) (\w+)/g, ' $2, put otherwise, $1');

  expect([kindsAfter(otherIds), kindsAfter(otherWords)]).toEqual([new Set(['drift']), new Set(['drift'])]);
  expect(kindsAfter((text) => text.replace(/^(\S+: \w+)\./, '$1.contained.'))).toContain('other-failure');
});

it('every session of the corpus was judged', (context) => {
  needCorpus(context);
  const background = { passedBefore: () => false, groupOf: (id) => id.replace(/-[^-]*$/, '') };
  expect(corpusResults().flatMap((results) => serverFaultIn(trafficOf(results, []), background) ?? [])).toEqual([]);
  expect(corpusResults().flat().filter(terminologyFailureIn)).toEqual([]);
});
