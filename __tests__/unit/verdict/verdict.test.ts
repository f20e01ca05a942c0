import { describe, expect, it } from 'vitest';
import { failsGate } from '../../../src/verdict/conclusion.js';
import { outcomeOf } from '../../../src/verdict/outcome.js';
import { FAIL_ON } from '../../../src/support/option-table.js';
import { finalOutcome, isWorthRetrying } from '../../../src/verdict/verdict.js';

const standing = (status, hasExpectedFile = status !== 'no-baseline') => ({
  status,
  hasExpectedFile,
  report: { differences: [] },
});
const [matched, differs, missing] = ['matched', 'differs', 'no-baseline'].map((status) => standing(status));
const [ruledOut, unfiled] = [standing('ruled-out'), standing('ruled-out', false)];
const fault = (cause) => ({ problems: [{ severity: 'error', message: 'wrong', cause }] });
const KNOWN = { meantToFail: true };
const UPDATE = { updateExpected: true };

describe('the outcome', () => {
  it.each([
    ['finished', [matched], {}, {}, 'passed', false],
    ['finished', [matched], { problems: [{ severity: 'warning' }] }, {}, 'passed', false],
    ['finished', [matched], { retried: true }, {}, 'flaky', false],
    ['finished', [matched], {}, UPDATE, 'passed', false],
    ['finished', [matched], {}, KNOWN, 'passed', false],
    ['finished', [matched, differs], {}, {}, 'mismatch', true],
    ['finished', [missing, differs], {}, {}, 'mismatch', true],
    ['finished', [differs], {}, KNOWN, 'mismatch', true],
    ['finished', [matched, missing], {}, {}, 'no-baseline', false],
    ['finished', [differs], {}, UPDATE, 'updated', true],
    ['finished', [missing], { retried: true }, UPDATE, 'updated', false],
    ['finished', [differs, standing('unmet')], {}, UPDATE, 'mismatch', true],
    ['finished', [ruledOut], fault(), UPDATE, 'error', true],
    ['finished', [unfiled], fault(), KNOWN, 'known-error', false],
    ['finished', [ruledOut], fault(), KNOWN, 'error', true],
    ['broke-off', [matched], fault(), {}, 'error', true],
    ['broke-off', [matched], fault(), KNOWN, 'known-error', false],
    ['broke-off', [differs], fault(), KNOWN, 'error', true],
    ['broke-off', [missing], fault(), KNOWN, 'error', true],
    ['failed', [unfiled], fault('inferno'), KNOWN, 'error', true],
    ['timeout', [unfiled], fault(), {}, 'timeout', true],
    ['timeout', [unfiled], fault(), KNOWN, 'known-error', false],
    ['invalid', [unfiled], fault('commands'), KNOWN, 'known-error', false],
    ['invalid', [unfiled], fault('malformed'), KNOWN, 'invalid', false],
    ['cancelled', [unfiled], {}, KNOWN, 'cancelled', false],
  ])('of %s with %j, %j under %j is %s', (ending, sessions, more, policy, outcome, isRetried) => {
    const { problems = [], retried: wasRetried } = more;
    const verdict = Object.freeze({ ...outcomeOf(ending, problems, sessions, policy.meantToFail), sessions });
    const final = finalOutcome(verdict, 'difference', { updates: policy.updateExpected, wasRetried });
    expect([final, isWorthRetrying(verdict, 'difference')]).toEqual([outcome, isRetried]);
  });
});

describe('the gate', () => {
  const differing = (kind) => ({ matched: false, differences: [{ kind }] });

  it.each([
    ['passed', [], ''],
    ['flaky', [], ''],
    ['flaky', [differing('drift')], 'difference'],
    ['passed', [{ matched: true, outage: 'server' }], 'regression'],
    ['known-error', [], ''],
    ['updated', [], ''],
    ['mismatch', [differing('drift')], 'difference'],
    ['mismatch', [differing('fix')], 'difference'],
    ['mismatch', [differing('regression')], 'difference regression'],
    ['mismatch', [differing('missing')], 'difference regression'],
    ['mismatch', [differing('drift'), { differences: [] }], 'difference regression'],
    ['no-baseline', [], 'difference regression'],
    ['timeout', [], 'difference regression'],
    ['error', [], 'difference regression'],
    ['invalid', [], 'difference regression'],
    ['cancelled', [], 'difference regression never'],
  ])('on %s with %j fails under: %s', (outcome, sessions, policies) => {
    expect(FAIL_ON.filter((failOn) => failsGate({ outcome, sessions }, failOn)).join(' ')).toBe(policies);
  });
});
