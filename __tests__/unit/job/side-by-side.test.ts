import { expect, it } from 'vitest';
import { schedule } from '../../../src/job/schedule.js';
import { concurrencyOf, conflictOf } from '../../../src/job/side-by-side.js';

const using = (suite, status = 'done') => ({ script: { sessions: [{ suite: { text: suite } }], steps: [{ status }] } });
const AUTO = { concurrency: 'auto' };

it.each([
  ['one for each suite', 'a b c', 16_000, undefined, 3],
  ['no more for scripts of one suite', 'a a a', 16_000, undefined, 1],
  ['what the memory holds', 'a b c', 3000, undefined, 2],
  ["less the validator's heap", 'a b c', 8000, { validatorMemory: '5000m' }, 2],
  ['at least one', 'a b', 1000, undefined, 1],
])('auto runs %s', (_, suites, mebibytes, kit, count) => {
  expect(
    concurrencyOf(
      suites.split(' ').map((suite) => using(suite)),
      { ...AUTO, kit },
      mebibytes,
    ),
  ).toBe(count);
});

it('scripts of one suite share its validator, so only a number lets them run at once', () => {
  expect([AUTO, { concurrency: 2 }].map((settings) => conflictOf(using('a'), using('a'), settings))).toEqual([
    expect.stringContaining('validator'),
    undefined,
  ]);
  expect(conflictOf(using('a', 'waiting'), using('b', 'waiting'), AUTO)).toContain('waits');
});

it('the longest starts first, one that is held back is told why, and results keep their order', async () => {
  const [started, told] = [[], []];
  const rules = {
    limit: 2,
    costOf: (item) => item,
    conflict: (a, b) => (a + b === 5 ? 'why' : undefined),
    onHeldBack: (...words) => told.push(words),
  };
  const results = await schedule([1, 2, 3], rules, async (item) => started.push(item) && item * 10);
  expect([started, told, results]).toEqual([[3, 1, 2], [[2, 3, 'why']], [10, 20, 30]]);
});
