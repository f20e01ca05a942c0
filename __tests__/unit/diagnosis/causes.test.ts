import fc from 'fast-check';
import { expect, it } from 'vitest';
import { causesOf } from '../../../src/diagnosis/causes/causes.js';
import { briefOf } from '../../../src/diagnosis/evidence/brief.js';
import { parseIssue } from '../../../src/diagnosis/evidence/issue.js';
import { evidenceOf } from '../../../src/diagnosis/evidence/evidence.js';
import { SuiteTree } from '../../../src/inferno/tree.js';
import { rankCauses } from '../../../src/verdict/to-fix.js';

const TYPES = ['Goal', 'Device', 'Observation'];
const groups = TYPES.map((type, group) => ({
  id: `s-g${group}`,
  short_id: `${group + 1}`,
  title: `${type} Tests`,
  tests: [0, 1, 2, 3].map((test) => ({
    id: `s-g${group}-t${test}`,
    short_id: `${group + 1}.0${test + 1}`,
    optional: test === 3,
  })),
}));
const tree = new SuiteTree({ id: 's', test_groups: groups });

const ended =
  (result, result_message, query, status = 200) =>
  (type) => ({
    result,
    result_message: result_message?.replace('TYPE', type),
    requests:
      query === undefined ? [] : [{ verb: 'get', url: `http://fhir.test/r4/${type}?patient=1${query}`, status }],
  });
const invalid =
  (...errors) =>
  (type) => ({
    result: 'fail',
    result_message: 'Resource does not conform to the profile',
    messages: errors.map((error) => ({ type: 'error', message: `${type}/1: ${type}.${error}` })),
  });
const reading = (resource, status) => () => ({
  result: 'skip',
  result_message: 'Could not resolve and validate any references',
  requests: [{ verb: 'get', url: `http://fhir.test/r4/${resource}`, status }],
});
const lacking =
  (message, ...inputs) =>
  (type) => ({
    ...ended('skip', message)(type),
    inputs: inputs.map((name) => ({ name: name.replace('TYPE', type.toLowerCase()), value: null })),
  });
const exporting = (query, status) => () => ({
  result: 'fail',
  result_message: `Unexpected response status: expected 202, but received ${status}`,
  requests: [{ verb: 'get', url: `http://fhir.test/r4/Patient/$export${query}`, status }],
});
const ENDINGS = {
  pass: ended('pass', undefined, ''),
  omit: ended('omit'),
  empty: ended('skip', 'No TYPE resources appear to be available', ''),
  noSearchValue: ended('skip', 'Could not find a value to search by'),
  provenance: ended('skip', 'No Provenance resources appear to be available', '&_revinclude=Provenance:target'),
  date: ended('fail', 'Unexpected response status: expected 200, but received 400', '&date=2020', 400),
  status: ended('fail', 'Unexpected response status: expected 200, but received 400', '&status=active', 400),
  elements: ended('skip', 'Could not find note, code.text in the 2 provided TYPE resource(s)'),
  dateIgnored: ended(
    'fail',
    'TYPE/1 did not match the search parameters:\n* Expected: 2020\n* Found: "2019"',
    '&date=2020',
  ),
  included: ended('pass', undefined, '&_revinclude=Provenance:target'),
  post: (type) => ({
    ...ENDINGS.date(type),
    requests: [{ verb: 'post', url: `http://fhir.test/r4/${type}/_search`, status: 405 }],
  }),
  invalid: invalid("language: Unknown code 'xx'"),
  invalidTwice: invalid('extension[0]: It is empty', "language: Unknown code 'yy'"),
  readsGoal: reading('Goal/1', 200),
  readsNothing: reading('Location/9', 404),
  noInput: ended('skip', "Input 'TYPE_id' is nil, skipping test."),
  notProvided: lacking('Request body not provided, skipping test.', 'service_ids', 'TYPE_request_body', 'jwks_kid'),
  noneProvided: lacking('No bundle request provided to perform the operation', 'TYPE_request_payload'),
  inputByTitle: lacking('Provide a value in the "Other Channel" input.', 'other_channel_type', 'other_channel'),
  onlyInput: lacking('No bundle input provided.', 'claim_payload'),
  noToken: lacking('Refresh token not provided to test.', 'jwks_kid'),
  noRequest: ended('fail', 'No successful $submit requests made during the TYPE tests.'),
  noReply: ended('skip', 'No Bundles to check - No $submit request was sent.'),
  noExport: exporting('', 404),
  noExportSince: exporting('?_since=2020', 404),
  badSince: exporting('?_since=2020', 400),
  badFormat: exporting('?_outputFormat=ndjson', 400),
  noField: (type) => ({
    result: 'skip',
    result_message: `Unable to find any ${type} with the ${type.toLowerCase()} field`,
  }),
  crash: ended('error', 'Error: undefined method for nil'),
};
const resultsOf = (names) =>
  groups
    .flatMap(({ tests }, group) => tests.map(({ id }) => ({ id, type: TYPES[group] })))
    .map(({ id, type }, index) => ({ test_id: id, ...ENDINGS[names[index] ?? 'pass'](type) }));
const toFixOf = (results, baseline) => rankCauses(causesOf(evidenceOf(results, tree), tree, { baseline }));
const ranked = (names, baseline) =>
  toFixOf(resultsOf(names.split(' ')), baseline && resultsOf(baseline.split(' '))).map(
    ({ kind, title, tests }) => `${tests} ${kind}: ${title}`,
  );

it('lists each test that did not pass once, the most required first, whatever the order of the results', () => {
  const twelve = (item) => fc.array(item, { minLength: 12, maxLength: 12 });
  fc.assert(
    fc.property(twelve(fc.constantFrom(...Object.keys(ENDINGS))), twelve(fc.nat()), (names, places) => {
      const results = resultsOf(names);
      const causes = toFixOf(results);
      const failing = results.filter(({ result }) => result !== 'pass' && result !== 'omit');
      expect(causes.flatMap(({ tests }) => tests).sort()).toEqual(
        failing.map(({ test_id: id }) => tree.byId(id).shortId),
      );
      expect(causes.map(({ required }) => required)).toEqual(
        causes.map(({ required }) => required).sort((a, b) => b - a),
      );

      const shuffled = results.toSorted((a, b) => places[results.indexOf(a)] - places[results.indexOf(b)]);
      expect(toFixOf(shuffled)).toEqual(causes);
    }),
    { seed: 28, numRuns: 300 },
  );
});

it.each([
  [
    'a group that finds nothing',
    'empty noSearchValue noSearchValue noSearchValue',
    /^1.01,1.02,1.03,1.04 unknown: The tests of Goal found no Goal, as with `GET \/Goal\?patient=1`$/,
  ],
  [
    'a group that finds nothing, and so no Provenance for it, though another finds that type',
    'empty provenance omit omit pass pass pass pass pass pass pass pass',
    /^1.01,1.02 unknown: The tests of Goal found no Goal/,
  ],
  [
    'a refused parameter',
    'pass date pass pass pass date',
    /^1.02,2.02 defect: Searches with `date` fail: `GET .*` answered 400$/,
  ],
  [
    'an ignored one',
    'pass dateIgnored pass pass pass dateIgnored',
    /^1.02,2.02 defect: Goal\/1 did not match the search parameters: Expected: 2020 Found/,
  ],
  ['no search by POST', 'pass post pass pass pass post', /^1.02,2.02 defect: Searches by POST fail: .* 405$/],
  [
    'an invalid resource, and its readers',
    'pass invalid pass pass pass readsGoal',
    /^1.02,2.02 defect: `Goal.language` is invalid: Unknown code 'xx'$/,
  ],
  [
    'one element in two types',
    'pass invalid pass pass pass invalidTwice',
    /^1.02,2.02 defect: `language` is invalid in Goal, Device: .*1 other error/,
  ],
  [
    'a reference to nothing',
    'pass readsNothing pass pass pass readsNothing',
    /^1.02,2.02 defect: `GET \/Location\/9` answered 404/,
  ],
  ['missing inputs', 'pass noInput pass pass pass noInput', /^1.02,2.02 input: .*Goal_id, Device_id$/],
  [
    'inputs that no message names',
    'notProvided pass pass pass noneProvided',
    /^1.01,2.01 input: .*: goal_request_body, device_request_payload$/,
  ],
  ['the only input that is blank', 'onlyInput', /^1.01 input: .*: claim_payload$/],
  ['an input named by its title', 'inputByTitle', /^1.01 input: .*: other_channel$/],
  ['something not provided that is no input', 'noToken', /^1.01 unknown: Refresh token not provided/],
  [
    'a request that was never sent, and the tests that wanted it',
    'noneProvided noRequest noReply',
    /^1.01,1.02,1.03 input: .*: goal_request_payload$/,
  ],
  [
    'an operation that is not there',
    'noExport pass pass pass noExportSince',
    /^1.01,2.01 defect: `GET \/Patient\/\$export` answered 404$/,
  ],
  [
    'the same words of other elements',
    'pass noField pass pass pass noField',
    /^1.02,2.02 unknown: Unable .*1 similar message/,
  ],
  [
    'nothing included',
    'pass provenance pass pass pass provenance',
    /^1.02,2.02 unknown: The tests of Goal, Device found no Provenance/,
  ],
])('%s is one cause', (_, names, cause) => {
  expect(ranked(names)).toEqual([expect.stringMatching(cause)]);
});

it('keeps apart what needs different fixes', () => {
  expect(ranked('pass date status pass empty pass pass pass pass invalid')).toEqual([
    '1.02 defect: Searches with `date` fail: `GET /Goal?patient=1&date=2020` answered 400',
    '1.03 defect: Searches with `status` fail: `GET /Goal?patient=1&status=active` answered 400',
    '2.01 unknown: The tests of Device found no Device, as with `GET /Device?patient=1`',
    "3.02 defect: `Observation.language` is invalid: Unknown code 'xx'",
  ]);
});

it('keeps apart the parameters that an operation refuses', () => {
  expect(ranked('badSince pass pass pass badFormat')).toHaveLength(2);
});

it('blames no earlier test for a missing request when the one that sends requests passed', () => {
  expect(ranked('pass noneProvided noRequest')).toEqual([
    expect.stringMatching(/^1.02 input: /),
    expect.stringMatching(/^1.03 defect: No successful \$submit requests/),
  ]);
});

it('puts a test with several errors under the one that its baseline lacks', () => {
  expect(ranked('pass invalidTwice pass pass pass invalid', 'pass invalid pass pass pass invalid')).toEqual([
    '1.02 defect: `Goal.extension` is invalid: It is empty',
    "2.02 defect: `Device.language` is invalid: Unknown code 'xx'",
  ]);
});

it('shows the bad code of a message that must be cut', () => {
  const long = `None of the codings provided are in the value set, ${'and more words, '.repeat(20)}(codes = http://a.test#bad)`;
  expect(briefOf(parseIssue(`Goal/1: Goal.code: ${long}`))).toMatch(/^None of .{190,200}… http:\/\/a.test#bad$/);
});

it('gives missing must-support elements as one table, by profile', () => {
  const [{ missing }, ...others] = toFixOf(resultsOf('pass elements pass pass pass elements'.split(' ')));
  expect([missing, others]).toEqual([
    [
      { profile: 'Goal', test: '1.02', elements: ['note', 'code.text'] },
      { profile: 'Device', test: '2.02', elements: ['note', 'code.text'] },
    ],
    [],
  ]);
});
