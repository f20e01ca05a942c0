import { groupBy } from '../support/lists.js';
import { error, type Problem } from '../support/problem.js';
import type { Report } from '../verdict/report.js';

// Which of a run's reports stand for its jobs' last attempts. Artifact ids do not tell: they do not rise with time.

export interface Downloaded {
  readonly name: string;
  readonly path: string;
  readonly report: Report;
}

/** As GitHub's jobs API lists one. */
export interface JobRun {
  readonly name: string;
  readonly run_attempt?: number;
  readonly runner_name: string | null;
  readonly started_at: string;
  readonly completed_at: string | null;
}

export const withoutAttempt = (name: string): string => name.replace(/-attempt-\d+$/, '');

export const attemptNumberOf = ({ report }: Downloaded): number => report.job?.attempt ?? 1;

export function outdated(name: string, attempt: number): Problem {
  const hint = 'That attempt failed before it uploaded one. See its log, and run all jobs again.';
  return error(`attempt ${attempt} left no report in place of ${name}, so the earlier one does not count`, { hint });
}

export function lastAttempts(all: readonly Downloaded[], problems: Problem[]): Downloaded[] {
  const jobOf = ({ name, report }: Downloaded): string => report.job?.key ?? name;
  return [...groupBy(all, jobOf).values()].flatMap((reports) => {
    const last = Math.max(...reports.map(attemptNumberOf));
    const latest = reports.filter((report) => attemptNumberOf(report) === last);
    // The action may run several times in a job, and the last attempt may have stopped between them.
    const fullest = [...groupBy(reports, (report) => String(attemptNumberOf(report))).values()].find(
      ({ length }) => length > latest.length,
    );
    const lost = fullest?.find(
      ({ name }) => !latest.some((other) => withoutAttempt(other.name) === withoutAttempt(name)),
    );
    if (lost) problems.push(outdated(lost.name, last));
    return latest;
  });
}

/** The attempt in which a report's job last ran, if the list shows its job. */
export function lastRunOf({ report: { job } }: Downloaded, jobs: readonly JobRun[]): number | undefined {
  if (!job) return undefined;
  const at = Date.parse(job.at);
  const distance = ({ started_at: from, completed_at: to }: JobRun): number =>
    Math.max(0, Date.parse(from) - at, at - Date.parse(to ?? job.at));
  const onRunner = jobs.filter(
    ({ run_attempt: attempt, runner_name: runner }) => attempt === job.attempt && runner === job.runner,
  );
  const [origin] = onRunner.sort((a, b) => distance(a) - distance(b));
  if (!origin) return undefined;
  // A job that was not run again is listed under the new attempt too, with its old times.
  const reruns = jobs.filter(({ name, started_at: start }) => name === origin.name && start > origin.started_at);
  return Math.max(job.attempt, ...reruns.map(({ run_attempt: attempt = 0 }) => attempt));
}
