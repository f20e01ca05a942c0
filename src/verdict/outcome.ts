import type { Frame } from '../diagnosis/evidence/backtrace.js';
import type { ShowsBodies } from '../inferno/bodies.js';
import type { Result } from '../inferno/types.js';
import type { Versions } from '../inferno/versions.js';
import type { Ending } from '../orchestrator/execution.js';
import type { Fields } from '../script/script.js';
import { asWarning, isError, warning, type Problem } from '../support/problem.js';
import type { FailOn, Outcome } from './report.js';

/**
 * How a session's results stand to its baseline. `unmet`: they differ in a way that no new baseline may fix.
 * `ruled-out`: the script failed in a way that leaves nothing to compare.
 */
export type SessionStatus = 'matched' | 'differs' | 'unmet' | 'no-baseline' | 'ruled-out';

/** What the user asks of a script's verdict. */
export interface Policy {
  readonly failOn: FailOn;
  /** The script is named as a known error, and `known-errors` is on. */
  readonly meantToFail: boolean;
  /** Under `execute_script`, an absent server or terminology server is only what the results make of it. */
  readonly keepsRubyVerdicts?: boolean;
  /** The job is a test kit's own, so a test that fails may be meant to. */
  readonly isKitRepository?: boolean;
  /** The line of the repository's own code at which a test raised. */
  readonly kitFrameOf?: (result: Result) => Frame | undefined;
  readonly fields: Fields;
  readonly showsBodies: ShowsBodies;
  /** Of the Inferno that gave the results. */
  readonly versions?: Versions;
  /** The keys of `secret-inputs`. */
  readonly secretKeys: readonly string[];
}

type Sessions = readonly { readonly status: SessionStatus; readonly hasExpectedFile: boolean }[];

/** Only such a run's results may become a baseline. */
export const ranClean = (ending: Ending | undefined, problems: readonly Problem[]): boolean =>
  ending === 'finished' && !problems.some(isError);

const hasAny = (sessions: Sessions, status: SessionStatus): boolean =>
  sessions.some((session) => session.status === status);

/** An outage, or a file that does not parse, is never the error that a script was written to show. */
export const isBeyondScript = (problem: Problem): boolean =>
  isError(problem) && problem.cause !== undefined && problem.cause !== 'commands';

function knownError(outcome: Outcome, sessions: Sessions): ReturnType<typeof outcomeOf> {
  const isAsKnown = sessions.every(
    ({ status, hasExpectedFile }) => status === 'matched' || (status === 'ruled-out' && !hasExpectedFile),
  );
  if (isAsKnown) return { outcome: 'known-error', remarks: [] };
  const hint = 'Copy the actual results to make one.';
  const needsFile = warning('a known error that breaks off needs an expected file', { hint });
  return { outcome, remarks: hasAny(sessions, 'no-baseline') ? [needsFile] : [] };
}

/** The one place where an attempt gets its outcome. `remarks` are warnings about that outcome. */
export function outcomeOf(
  ending: Ending,
  problems: readonly Problem[],
  sessions: Sessions,
  meantToFail: boolean,
): { outcome: Outcome; remarks: Problem[] } {
  if (!ranClean(ending, problems)) {
    const outcome = ending === 'invalid' || ending === 'timeout' || ending === 'cancelled' ? ending : 'error';
    const mayBeKnown = meantToFail && outcome !== 'cancelled' && !problems.some(isBeyondScript);
    return mayBeKnown ? knownError(outcome, sessions) : { outcome, remarks: [] };
  }
  if (sessions.every(({ status }) => status === 'matched')) {
    const remarks = meantToFail ? [warning('this script is named as a known error, but it passed')] : [];
    return { outcome: 'passed', remarks };
  }
  return {
    outcome: hasAny(sessions, 'unmet') || hasAny(sessions, 'differs') ? 'mismatch' : 'no-baseline',
    remarks: [],
  };
}

/** The same for `check`, where a warning that a script cannot pass counts, and a known error's own faults do not. */
export function judgeChecks(
  found: readonly Problem[],
  meantToFail: boolean,
): { outcome: Outcome; problems: Problem[] } {
  const problems = found
    .map((problem): Problem => (problem.cannotPass ? { ...problem, severity: 'error' } : problem))
    .map((problem) => (meantToFail && !isBeyondScript(problem) ? asWarning(problem) : problem));
  return { outcome: problems.some(isError) ? 'invalid' : 'passed', problems };
}
