import fc from 'fast-check';
import { expect, it } from 'vitest';
import { withSavedNames } from '../../../src/comparer/saved-values.js';

const resultOf = (text) => [{ test_id: 't', result: 'fail', result_message: text }];
const spelt = (text, saved, stored = []) => withSavedNames(resultOf(text), stored, saved)[0].result_message;
const savedAs = (patient, goal) => [
  { name: 'patient', value: `${patient}`, type: 'Patient' },
  { name: 'goal', value: `${goal}`, type: 'Goal' },
];

it('a baseline recorded with any ids matches a run with any others, however short or alike', () => {
  const message = (patient, goal) =>
    `Goal/${goal}: 1 of 2 goals of Patient/${patient} is wrong, see Goal?patient=${patient}&_count=1 and Goal?_id=${goal}`;
  const id = fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 9_999_999 }), fc.uuid());
  const ids = fc.tuple(id, id);
  const property = fc.property(ids, ids, (first, second) => {
    const stored = spelt(message(...first), savedAs(...first));
    expect([stored, spelt(message(...second), savedAs(...second), resultOf(stored))]).toEqual([
      message('<saved.patient>', '<saved.goal>'),
      stored,
    ]);
  });
  fc.assert(property, { seed: 23, numRuns: 300 });
});

it.each(['Patient/12 and Patient/1-a and Patient/1.5', 'HTTP 1 of 1', 'Device/1'])(
  'the id 1 leaves "%s" alone',
  (text) => {
    expect(spelt(text, savedAs(1, 1))).toBe(text);
  },
);

it.each([
  'Patient#ID is wrong',
  'No match:\n* Expected: ID\n* Found: "x"',
  'the resource `ID` is gone',
  '{"id"=>"ID"}',
])('a short id is found in %j', (text) => {
  expect(spelt(text.replace('ID', 7), savedAs(7, 8))).toBe(text.replace('ID', '<saved.patient>'));
});
