import type { Ending } from '../orchestrator/execution.js';
import { asWarning, isError, warning, type Problem } from '../support/problem.js';
import type { Outcome } from './report.js';

/** How a session's results stand to its expected file. */
export interface Standing {
  /** `unmet`: it differs from `expect: pass`. `ruled-out`: the script failed in a way that leaves nothing to compare. */
  readonly status: 'matched' | 'differs' | 'unmet' | 'no-baseline' | 'ruled-out';
  readonly hasExpectedFile: boolean;
}

/** What happened to a script. */
export interface Facts {
  readonly ending: Ending;
  readonly problems: readonly Problem[];
  readonly sessions: readonly Standing[];
  /** An earlier attempt failed. */
  readonly retried?: boolean;
  /** An expected file could not be written. */
  readonly unwritten?: boolean;
}

export interface Policy {
  /** The script is named as a known error, and `known-errors` is on. */
  readonly meantToFail: boolean;
  readonly updateExpected: boolean;
}

/** Only such a run's results may become a baseline. */
export const ranClean = ({ ending, problems }: Facts): boolean => ending === 'finished' && !problems.some(isError);

const hasAny = ({ sessions }: Facts, status: Standing['status']): boolean =>
  sessions.some((session) => session.status === status);

/** Not after a missing baseline alone: a second attempt would find it missing again. */
export function isWorthRetrying(facts: Facts, policy: Policy): boolean {
  const { outcome } = judge(facts, { ...policy, updateExpected: false });
  return outcome === 'mismatch' || outcome === 'timeout' || outcome === 'error';
}

/** A fault of the server, or a file that does not parse, is never the error that a script was written to show. */
export const isBeyondScript = (problem: Problem): boolean =>
  isError(problem) && problem.cause !== undefined && problem.cause !== 'commands';

function judgeFailure(facts: Facts, { meantToFail }: Policy): ReturnType<typeof judge> {
  const { ending, problems, sessions } = facts;
  const outcome = ending === 'invalid' || ending === 'timeout' || ending === 'cancelled' ? ending : 'error';
  if (!meantToFail || outcome === 'cancelled' || problems.some(isBeyondScript)) return { outcome, remarks: [] };

  const isAsKnown = ({ status, hasExpectedFile }: Standing): boolean =>
    status === 'matched' || (status === 'ruled-out' && !hasExpectedFile);
  if (sessions.every(isAsKnown)) return { outcome: facts.retried ? 'flaky' : 'known-error', remarks: [] };
  const hint = 'Copy the actual results to make one.';
  const needsFile = warning('a known error that breaks off needs an expected file', { hint });
  return { outcome, remarks: hasAny(facts, 'no-baseline') ? [needsFile] : [] };
}

/** The one place where a script gets its outcome. `remarks` are warnings about that outcome. */
export function judge(facts: Facts, policy: Policy): { outcome: Outcome; remarks: Problem[] } {
  if (!ranClean(facts)) return judgeFailure(facts, policy);
  if (facts.unwritten) return { outcome: 'error', remarks: [] };
  if (facts.sessions.every(({ status }) => status === 'matched')) {
    const remarks = policy.meantToFail ? [warning('this script is named as a known error, but it passed')] : [];
    return { outcome: facts.retried ? 'flaky' : 'passed', remarks };
  }
  if (hasAny(facts, 'unmet')) return { outcome: 'mismatch', remarks: [] };
  if (policy.updateExpected) return { outcome: 'updated', remarks: [] };
  return { outcome: hasAny(facts, 'differs') ? 'mismatch' : 'no-baseline', remarks: [] };
}

/** The same for `check`, where a warning that dooms a script counts, and a known error's own faults do not. */
export function judgeChecks(
  found: readonly Problem[],
  { meantToFail }: Policy,
): { outcome: Outcome; problems: Problem[] } {
  const problems = found
    .map((problem): Problem => (problem.doomed ? { ...problem, severity: 'error' } : problem))
    .map((problem) => (meantToFail && !isBeyondScript(problem) ? asWarning(problem) : problem));
  return { outcome: problems.some(isError) ? 'invalid' : 'passed', problems };
}
