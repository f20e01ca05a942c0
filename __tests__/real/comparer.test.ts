import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { comparisonJson } from '../../src/cli/comparison-json.js';
import { compare } from '../../src/comparer/compare.js';
import { renderCsv } from '../../src/report/csv.js';
import { substitution } from '../../src/script/ruby-regex/substitution.js';
import { Failure } from '../../src/support/problem.js';
import { resultPair, rule, text } from '../support/generators.js';
import { Project } from '../support/project.js';
import { rubyCompare } from './ruby.js';

const seed = Number(process.env.SEED ?? 20_260);

function ours({ expected, actual, options }) {
  try {
    const rules = options.normalized_strings.map(({ pattern, replacement }) => substitution(pattern, replacement));
    const fields = { messages: options.compare_messages, resultMessage: options.compare_result_message };
    const comparison = compare(expected, actual, { rules, fields, isExact: true });
    return { ...comparisonJson(comparison), csv: renderCsv(comparison, undefined, options.only_different_messages) };
  } catch (thrown) {
    if (thrown instanceof Failure) return undefined;
    throw thrown;
  }
}

/** Our one change to a cell is the apostrophe that keeps it from being a formula. */
const withCells = (answer) => ({
  ...answer,
  csv: parse(answer.csv, { record_delimiter: '\n' }).map((row) =>
    row.map((cell) => cell.replace(/^'(?=\s*[=+@-]|[\t\r])/, '')),
  ),
});

async function expectAgreement(cases, leastAnswered) {
  const theirs = await rubyCompare(new Project(), cases);
  const answered = cases
    .map((example, index) => ({ example, ruby: theirs[index], own: ours(example) }))
    .filter(({ ruby, own }) => own && !ruby.error);
  const differ = answered.filter(({ ruby, own }) => JSON.stringify(withCells(ruby)) !== JSON.stringify(withCells(own)));
  const size = ({ example }) => JSON.stringify(example.options).length;
  for (const { example, ruby, own } of differ.sort((a, b) => size(a) - size(b)).slice(0, 6)) {
    expect
      .soft(withCells(own), `${differ.length} differ; ${JSON.stringify(example.options.normalized_strings)}`)
      .toEqual(withCells(ruby));
  }
  // Refusing everything would also agree.
  expect(answered.length / theirs.filter(({ error }) => !error).length).toBeGreaterThan(leastAnswered);
  return answered.map(({ own }) => own.matched);
}

it("gives the Ruby comparer's verdict, JSON and CSV cells on generated results and rules", async () => {
  const often = fc.nat(4).map(Boolean);
  const options = fc.record({
    compare_messages: often,
    compare_result_message: often,
    only_different_messages: fc.boolean(),
    normalized_strings: fc.array(rule, { maxLength: 2 }),
  });
  const cases = fc
    .sample(fc.tuple(resultPair, options), { seed, numRuns: 3000 })
    .map(([pair, chosen]) => ({ ...pair, options: chosen }));
  const verdicts = await expectAgreement(cases, 0.7);
  expect(Math.min(verdicts.filter(Boolean).length, verdicts.filter((matched) => !matched).length)).toBeGreaterThan(400);
});

it('rewrites text exactly as Ruby does, or refuses the regex', async () => {
  const cases = fc
    .sample(fc.tuple(rule, fc.array(text, { minLength: 6, maxLength: 6 })), {
      seed,
      numRuns: Number(process.env.RUNS ?? 6000),
    })
    .map(([one, texts]) => ({
      expected: [],
      actual: texts.map((message, index) => ({ test_id: `t${index}`, result: 'pass', result_message: message })),
      options: { compare_result_message: true, normalized_strings: [one] },
    }));
  await expectAgreement(cases, 0.7);
});
