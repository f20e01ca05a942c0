import fc from 'fast-check';
import { expect, it } from 'vitest';
import { evidenceOf } from '../../src/evidence/evidence.js';
import { SuiteTree } from '../../src/inferno/tree.js';
import { rankCauses } from '../../src/verdict/to-fix/rank.js';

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
const ENDINGS = {
  pass: ended('pass', undefined, ''),
  omit: ended('omit'),
  empty: ended('skip', 'No TYPE resources appear to be available', ''),
  starved: ended('skip', 'Could not find a value to search by'),
  provenance: ended('skip', 'No Provenance resources appear to be available', '&_revinclude=Provenance:target'),
  date: ended('fail', 'Unexpected response status: expected 200, but received 400', '&date=2020', 400),
  status: ended('fail', 'Unexpected response status: expected 200, but received 400', '&status=active', 400),
  elements: ended('skip', 'Could not find note, code.text in the 2 provided TYPE resource(s)'),
  crash: ended('error', 'Error: undefined method for nil'),
};
const resultsOf = (names) =>
  groups
    .flatMap(({ tests }, group) => tests.map(({ id }) => ({ id, type: TYPES[group] })))
    .map(({ id, type }, index) => ({ test_id: id, ...ENDINGS[names[index] ?? 'pass'](type) }));
const ranked = (names) =>
  rankCauses(evidenceOf(resultsOf(names.split(' '))), tree).map(({ title, tests }) => [title, tests.join()]);

it('lists each test that did not pass once, the most required first, whatever the order of the results', () => {
  const twelve = (item) => fc.array(item, { minLength: 12, maxLength: 12 });
  fc.assert(
    fc.property(twelve(fc.constantFrom(...Object.keys(ENDINGS))), twelve(fc.nat()), (names, places) => {
      const results = resultsOf(names);
      const causes = rankCauses(evidenceOf(results), tree);
      const failing = results.filter(({ result }) => result !== 'pass' && result !== 'omit');
      expect(causes.flatMap(({ tests }) => tests).sort()).toEqual(
        failing.map(({ test_id: id }) => tree.byId(id).shortId),
      );
      expect(causes.map(({ required }) => required)).toEqual(
        causes.map(({ required }) => required).sort((a, b) => b - a),
      );

      const shuffled = results.toSorted((a, b) => places[results.indexOf(a)] - places[results.indexOf(b)]);
      expect(rankCauses(evidenceOf(shuffled), tree)).toEqual(causes);
    }),
    { seed: 28, numRuns: 300 },
  );
});

it('joins what one fix would serve', () => {
  expect(ranked('pass provenance pass pass pass provenance pass pass empty starved starved starved')).toEqual([
    ['Add an Observation: the tests found none', '3.01,3.02,3.03,3.04'],
    [expect.stringMatching(/^Add a Provenance for the resources of Goal, Device/), '1.02,2.02'],
  ]);
});

it('keeps apart what needs different fixes', () => {
  expect(ranked('pass date status pass empty pass pass pass empty')).toEqual([
    ['Support searching by date: GET /Goal?patient=…&date=… answered 400', '1.02'],
    ['Support searching by status: GET /Goal?patient=…&status=… answered 400', '1.03'],
    ['GET /Device?patient=… finds no Device, though other searches do', '2.01'],
    ['GET /Observation?patient=… finds no Observation, though other searches do', '3.01'],
  ]);
});

it('gives missing must-support elements as one table, by profile', () => {
  const [{ missing }, ...others] = rankCauses(
    evidenceOf(resultsOf('pass elements pass pass pass elements'.split(' '))),
    tree,
  );
  expect([missing, others]).toEqual([
    [
      { profile: 'Goal', test: '1.02', elements: ['note', 'code.text'] },
      { profile: 'Device', test: '2.02', elements: ['note', 'code.text'] },
    ],
    [],
  ]);
});
