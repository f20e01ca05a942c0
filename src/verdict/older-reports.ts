// Brings a report of an earlier release up to date as it is read, so that no other code needs to know of them.
import { classify, type Difference } from '../comparer/differences.js';
import { isTerminologyOutage } from '../diagnosis/evidence/services.js';
import type { Outage, Problem } from '../support/problem.js';
import { lineageIn, type FailingTest, type Report, type SessionReport } from './report.js';

/** The first release had no field for an unused input, only these words. */
function withUnusedInput(problem: Problem): Problem {
  const [, key] = /^no run used "(.*)" from (?:secret-)?inputs$/s.exec(problem.message) ?? [];
  return { ...problem, unusedInput: problem.unusedInput ?? key };
}

/** Earlier releases proposed the results of such an outage as a baseline. */
function terminologyOutageIn({ differences, proposedFile }: SessionReport): Outage | undefined {
  const added = differences.flatMap(({ changes }) => changes).map(({ actual = '' }) => actual);
  return proposedFile !== undefined && added.some(isTerminologyOutage) ? 'terminology' : undefined;
}

/** Before 0.2.0 only its title told one cause from another. */
const withCauseId = ({ cause, ...difference }: Difference): Difference => ({
  ...difference,
  cause: cause && { ...cause, id: cause.id ?? cause.title },
});

/** Before 0.2.0 a report did not always say which request shows a fault. */
function withRequestId(test: FailingTest): FailingTest {
  if (test.requestId !== undefined || !test.exchanges?.length) return test;
  const exchanges = test.exchanges.map((exchange, index) => ({ ...exchange, id: exchange.id ?? String(index) }));
  const faulty = exchanges.find(({ status = 500 }) => status >= 400) ?? exchanges.at(-1);
  return { ...test, exchanges, requestId: faulty?.id };
}

function upgradedSession(session: SessionReport): SessionReport {
  const { suggestedRules, againstBase, failingTests, score, scoreBefore } = session;
  // The first release suggested rules only when they removed every difference.
  const differences = session.differences.map((difference) => ({
    isNoise: suggestedRules.length > 0,
    ...withCauseId(difference),
  }));
  return {
    outage: terminologyOutageIn(session),
    lostPasses: score && scoreBefore && Math.max(0, scoreBefore.required.passed - score.required.passed),
    ...session,
    // It also had milder kinds for some worsenings, which `merge` must not let through.
    differences: classify(differences, lineageIn(session)),
    againstBase: againstBase && { ...againstBase, differences: againstBase.differences.map(withCauseId) },
    failingTests: failingTests.map(withRequestId),
  };
}

export const upgraded = (report: Report): Report => ({
  ...report,
  problems: report.problems.map(withUnusedInput),
  scripts: report.scripts.map((script) => ({ ...script, sessions: script.sessions.map(upgradedSession) })),
});
