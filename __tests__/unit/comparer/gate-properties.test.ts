import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SuiteTree } from '../../../src/inferno/tree.js';
import { waitRecord } from '../../../src/inferno/wait-record.js';
import { failsGate } from '../../../src/verdict/conclusion.js';
import { scriptReport } from '../../support/reports.js';

const STATUSES = ['pass', 'omit', 'skip', 'fail', 'cancel'];
const message = (type) => fc.record({ type, message: fc.constantFrom('Goal.a: a', 'Goal.b: b', 'error: Goal.c: c') });
const anyMessage = message(fc.constantFrom('error', 'warning', 'info'));
const results = fc
  .array(fc.record({ result: fc.constantFrom(...STATUSES), messages: fc.array(anyMessage, { maxLength: 3 }) }), {
    minLength: 1,
    maxLength: 6,
  })
  .map((list) => list.map((result, index) => ({ test_id: `s-g${index % 2}-t${index}`, ...result })));

/** Written apart from the product's table, so that the two check each other. */
const WORSE_STATUSES = {
  pass: ['omit', 'skip', 'fail', 'cancel'],
  omit: ['skip', 'fail', 'cancel'],
  skip: ['fail', 'cancel'],
  fail: ['skip', 'omit', 'cancel'],
};
const WORSENINGS = [
  () => [],
  (result, pick) => [result, { test_id: `${result.test_id}n`, result: pick(['skip', 'fail', 'cancel']) }],
  (result) => [{ ...result, messages: [...result.messages, { type: 'error', message: 'Goal.a: a' }] }],
  (result, pick) => (WORSE_STATUSES[result.result] ? [{ ...result, result: pick(WORSE_STATUSES[result.result]) }] : []),
];

const aboutOtherResource = (result) => ({
  ...result,
  messages: result.messages.map((item) => ({ ...item, message: item.message.replace(/^(?=Goal)/, 'Goal/other: ') })),
});
const fixed = (result) => ({ ...result, result: 'pass', messages: [] });
const fails = (expected, actual) => failsGate(scriptReport('a', expected, actual), 'regression');

it('no worsening passes fail-on regression, whatever improves beside it', () => {
  const property = fc.property(results, fc.nat(), fc.nat(), fc.nat(), (expected, which, how, luck) => {
    const pick = (list, number = luck) => list[number % list.length];
    const victim = pick(expected, which);
    const actual = expected.flatMap((result, index) =>
      result === victim
        ? pick(WORSENINGS, how)(aboutOtherResource(result), pick)
        : pick([aboutOtherResource, fixed], luck >> index)(result),
    );
    expect(fails(expected, actual)).toBe(true);
  });
  fc.assert(property, { seed: 12, numRuns: 1000 });
});

it('the same errors about another resource pass it', () => {
  fc.assert(
    fc.property(results, (expected) => !fails(expected, expected.map(aboutOtherResource))),
    { seed: 12 },
  );
});

it('a tie in whole seconds does not prove that a wait is recorded', () => {
  const tree = new SuiteTree({
    id: 's',
    test_groups: [{ id: 'g', tests: [{ id: 'one' }, { id: 'two' }] }, { id: 'h' }],
  });
  const recordAt = (time) => {
    const wait = { test_id: 'two', result: 'wait', created_at: time };
    return waitRecord(
      tree.byId('g'),
      wait,
      [wait, { test_group_id: 'g', result: 'wait', created_at: time }],
      new Set(),
    );
  };
  expect([recordAt('2026-01-01T00:00:00+00:00'), recordAt('2026-01-01T00:00:00.001+00:00')]).toEqual([
    'unsure',
    'complete',
  ]);
});
