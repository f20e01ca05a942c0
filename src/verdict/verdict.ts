// From what happened in a run of a script to what follows from it.
import type { Ending, Execution } from '../orchestrator/execution.js';
import { asWarning, error, type Problem } from '../support/problem.js';
import { failsGate } from './conclusion.js';
import type { Examined } from './examined.js';
import { wereLost } from './outages/diagnose.js';
import { outcomeOf, ranClean, type Policy } from './outcome.js';
import type { Attempt, FailOn, Outcome } from './report.js';
import type { Baseline, SessionVerdict } from './session-comparison.js';
import { judgeSession } from './session-verdict.js';

/** A script's report before its files are stored, with what backs it. */
export interface Verdict extends Omit<Attempt, 'sessions'> {
  readonly sessions: readonly SessionVerdict[];
  readonly earlierAttempts?: readonly Attempt[];
}

export function attemptOf({ outcome, ending, durationMs, problems, sessions, steps }: Verdict): Attempt {
  return { outcome, ending, durationMs, problems, sessions: sessions.map(({ report }) => report), steps };
}

function checkNotEmpty({ ending, sessions }: Execution): Problem[] {
  if (ending !== 'finished') return [];
  const lost = sessions.find(wereLost)?.session;
  if (lost)
    return [error(`Inferno has no results for the session "${lost.name}", though it ran tests`, { cause: 'inferno' })];
  const unproved = sessions.find(
    ({ session, results, selection }) =>
      session.spec.expectsPass && selection?.length !== 0 && !results?.some((result) => result.test_id),
  );
  if (unproved) return [error(`the session "${unproved.session.name}" has no results, and expect: pass needs some`)];
  const isEmpty = sessions.every(({ results }) => results?.length === 0);
  return isEmpty ? [error('the script has no results', { hint: 'It ended without running a test.' })] : [];
}

/** The verdict on a script that opened no session. */
export function withoutSessions(
  ending: Ending,
  problems: readonly Problem[],
  haveExpectedFiles: readonly boolean[] = [],
  meantToFail = false,
): Verdict {
  const unopened = haveExpectedFiles.map((hasExpectedFile) => ({ status: 'ruled-out', hasExpectedFile }) as const);
  const { outcome } = outcomeOf(ending, problems, unopened, meantToFail);
  return { outcome, durationMs: 0, problems, sessions: [], steps: [] };
}

/**
 * A script may provoke an exception on purpose, so one only warns while the results are as expected. Otherwise it comes first, and
 * what looks like an outage of the server is its result.
 */
function withRaised(problems: readonly Problem[], raised: readonly Problem[], isAsExpected: boolean): Problem[] {
  if (raised.length === 0 || isAsExpected) return [...problems, ...raised.map(asWarning)];
  return [...raised, ...problems.filter(({ cause }) => cause !== 'server')];
}

/** `baselines` are in the order of the script's sessions. */
export function judge(execution: Examined, baselines: readonly Baseline[], policy: Policy): Verdict {
  const { ending, durationMs, steps } = execution;
  const sessions = baselines.flatMap((baseline, index) => {
    const sessionResults = execution.sessions[index];
    return sessionResults ? judgeSession(sessionResults, baseline, execution, policy) : [];
  });
  const found = [
    ...execution.problems,
    ...checkNotEmpty(execution),
    ...sessions.flatMap((session) => session.problems),
  ];
  const isAsExpected = ranClean(ending, found) && sessions.every(({ status }) => status === 'matched');
  const problems = withRaised(found, execution.raised ?? [], isAsExpected);

  const { outcome, remarks } = outcomeOf(ending, problems, sessions, policy.meantToFail);
  const verdict = { outcome, ending, durationMs, problems: [...problems, ...remarks], sessions, steps };
  return ranClean(ending, problems) ? verdict : withoutProposals(verdict);
}

export const withoutProposals = (verdict: Verdict): Verdict => ({
  ...verdict,
  sessions: verdict.sessions.map((session) => ({ ...session, proposal: undefined })),
});

/** Not after a missing baseline alone: a second attempt would find it missing again. */
export const isWorthRetrying = (verdict: Verdict, failOn: FailOn): boolean =>
  ['mismatch', 'timeout', 'error'].includes(verdict.outcome) && failsGate(attemptOf(verdict), failOn);

/** The outcome of a script whose last attempt this is. */
export function finalOutcome(
  verdict: Verdict,
  failOn: FailOn,
  { updates, wasRetried }: Record<'updates' | 'wasRetried', boolean>,
): Outcome {
  const { outcome, sessions } = verdict;
  const updateMakesItPass =
    ['mismatch', 'no-baseline'].includes(outcome) && sessions.every(({ status }) => status !== 'unmet');
  if (updates && updateMakesItPass) return 'updated';
  return wasRetried && !failsGate(attemptOf(verdict), failOn) ? 'flaky' : outcome;
}
