import { expect, it } from 'vitest';
import { differencesOf } from '../../../src/comparer/differences.js';
import { proposeExpected } from '../../../src/comparer/propose.js';
import { followRenames } from '../../../src/comparer/renames.js';
import { comparisonOf } from '../../support/reports.js';

/** Each word is a test's id, or a group's if it ends in a slash, with any status but pass after a colon. */
const results = (words) =>
  words.split(' ').map((word) => {
    const [id, result = 'pass'] = word.split(':');
    return id.endsWith('/') ? { test_group_id: id.slice(0, -1), result } : { test_id: id, result };
  });
const compared = (before, now) => comparisonOf(followRenames(results(before), results(now)), results(now));
const kinds = (before, now) =>
  differencesOf(compared(before, now))
    .map(({ id, kind }) => `${id} ${kind}`)
    .sort();

it.each([
  [
    'a renamed group',
    's-a/ s-a-x s-a-y:fail',
    's-b/ s-b-x s-b-y:fail',
    ['s-b renamed', 's-b-x renamed', 's-b-y renamed'],
  ],
  ['a renamed test that got worse', 's-a-x', 's-b-x:fail', ['s-b-x regression']],
  [
    'another version of a suite',
    'v7-v7_api-v7_x v7-v7_api-v7_old',
    'v8-v8_api-v8_x v8-v8_api-v8_new:fail',
    ['v7-v7_api-v7_old missing', 'v8-v8_api-v8_new new-failure', 'v8-v8_api-v8_x renamed'],
  ],
  [
    'tests that end alike, told apart by their groups',
    's-a-g-x s-a-h-x',
    's-b-g-x s-b-h-x',
    ['s-b-g-x renamed', 's-b-h-x renamed'],
  ],
  [
    'two that could be the one new test',
    's-a-x s-b-x',
    's-c-x',
    ['s-a-x missing', 's-b-x missing', 's-c-x additional'],
  ],
  ['a test that is still there beside its namesake', 's-a-x', 's-a-x s-b-x', ['s-b-x additional']],
])('%s', (_, before, now, expected) => {
  expect(kinds(before, now)).toEqual(expected);
});

it('the proposed file has only the new ids', () => {
  expect(JSON.parse(proposeExpected(compared('s-a-x', 's-b-x')))).toEqual([{ test_id: 's-b-x', result: 'pass' }]);
});
