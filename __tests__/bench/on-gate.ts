// How the gate's cost grows. It gives rows of [measure, figure, target, whether it holds].
import { createHash } from 'node:crypto';
import { compare } from '../../src/comparer/compare.js';
import { explainComparison } from '../../src/comparer/suggest-rules.js';
import { toolChange } from '../../src/comparer/tested-with.js';
import { differenceLines } from '../../src/report/plain-text.js';
import { atMost, clocked, medians } from './measure.js';

const failingWith = (texts) => [
  { test_id: 't', result: 'fail', messages: texts.map((message) => ({ type: 'error', message })) },
];

/** All that `compare` does with two lists of errors, with no version known, which is the most work. */
function judging(before, after) {
  const [expected, actual] = [failingWith(before), failingWith(after)];
  const options = { fields: { messages: true }, rules: [], tools: toolChange() };
  return clocked(() => differenceLines(explainComparison(compare(expected, actual, options), [])));
}

const wordFor = (number) => [...`${number}`].map((digit) => 'bcdfghklmn'[digit]).join('a');

/** Distinct errors on one element. Half of them are reworded, and half are replaced by others. */
function changedErrors(count) {
  const errors = (wordsOf) => Array.from({ length: count }, (_, n) => `Goal/1: Goal.note[${n}]: ${wordsOf(n)}`);
  const reworded = (n) => `The property '${wordFor(n)}' is not allowed at this point`;
  return judging(
    errors((n) => `The property '${wordFor(n)}' is not allowed`),
    errors((n) => (n % 2 ? reworded(n) : `Slice 'Goal.note:${wordFor(n)}' is required`)),
  );
}

function changedValue(bytes) {
  const hex = (seed) =>
    createHash('shake256', { outputLength: bytes / 2 })
      .update(seed)
      .digest('hex');
  const error = (seed) => [`Binary/1: Binary.data: The value '${hex(seed)}' is not valid, nor is ${hex(seed)}`];
  return judging(error('a'), error('b'));
}

export async function gate() {
  const contenders = {
    few: changedErrors(2000),
    many: changedErrors(20_000),
    short: changedValue(1e5),
    long: changedValue(1e6),
  };
  // Once each first, so that none is timed while it is compiled.
  for (const run of Object.values(contenders)) await run();
  const { few, many, short, long } = await medians(contenders);
  return [
    atMost('The gate: 20,000 changed errors in one test, over 2,000', many.rounds.ms, few.rounds.ms, 12),
    atMost('The gate: a changed value of 1 MB, over one of 100 KB', long.rounds.ms, short.rounds.ms, 12),
  ];
}
