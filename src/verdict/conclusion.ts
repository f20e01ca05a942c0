import type { Difference } from '../comparer/differences.js';
import { isWorse } from '../comparer/kinds.js';
import { isError, type Problem } from '../support/problem.js';
import { Secrets } from '../support/secrets/secrets.js';
import { reportProblems } from './redaction.js';
import { hasPassingOutcome, type Attempt, type FailOn, type Report } from './report.js';

/** Whether one difference from the baseline fails the run. */
export const differenceFailsGate = (difference: Pick<Difference, 'kind'>, failOn: FailOn): boolean =>
  failOn === 'difference' || (failOn === 'regression' && isWorse(difference));

/** Whether a script fails the run. `merge` may ask under another `fail-on` than the script ran with. */
export function failsGate(script: Attempt, failOn: FailOn): boolean {
  const { outcome, sessions } = script;
  if (outcome === 'cancelled') return true;
  if (failOn === 'never') return false;
  if (failOn === 'regression' && sessions.some(({ outage }) => outage)) return true;
  const differs = outcome === 'mismatch' || (outcome === 'flaky' && sessions.some(({ matched }) => matched === false));
  if (!differs) return !hasPassingOutcome(script);
  const fails = (difference: Difference): boolean => differenceFailsGate(difference, failOn);
  // A session that neither matched nor has differences was not compared.
  return sessions.some(({ matched, differences }) => !matched && (differences.length === 0 || differences.some(fails)));
}

/** The one place where a run passes or fails. */
export function conclude(report: Omit<Report, 'version' | 'conclusion'>): Report {
  const fails = report.problems.some(isError) || report.scripts.some((script) => failsGate(script, report.failOn));
  return { version: 1, conclusion: fails ? 'failure' : 'success', ...report };
}

/** The report of a run that got to no script. */
export const failedRun = (problems: Problem[]): Report =>
  conclude({
    mode: 'run',
    failOn: 'difference',
    durationMs: 0,
    problems: reportProblems(problems, new Secrets()),
    scripts: [],
  });
