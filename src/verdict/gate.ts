import { isWorse } from '../comparer/kinds.js';
import { isError, type Problem } from '../support/problem.js';
import { type Attempt, type FailOn, isPassing, type Report } from './report.js';

/** Whether a script fails the run. */
export function failsGate(script: Attempt, failOn: FailOn): boolean {
  if (script.outcome === 'cancelled') return true;
  if (isPassing(script) || failOn === 'never') return false;
  if (failOn === 'difference' || script.outcome !== 'mismatch') return true;
  return script.sessions.some(({ matched, differences }) => matched === undefined || differences.some(isWorse));
}

/** The one place where a run passes or fails. */
export function conclude(report: Omit<Report, 'version' | 'conclusion'>): Report {
  const fails = report.problems.some(isError) || report.scripts.some((script) => failsGate(script, report.failOn));
  return { version: 1, conclusion: fails ? 'failure' : 'success', ...report };
}

/** The report of a run that got to no script. */
export const failedRun = (problems: Problem[]): Report =>
  conclude({ mode: 'run', failOn: 'difference', durationMs: 0, problems, scripts: [] });
