import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { openReport } from '../report/folder/stored-report.js';
import { escapeRegex } from '../support/encodings.js';
import { OPTIONS } from '../support/option-table.js';
import { collecting, error, messageOf, type Problem } from '../support/problem.js';
import {
  attemptNumberOf,
  lastAttempts,
  lastRunOf,
  outdated,
  withoutAttempt,
  type Downloaded,
  type JobRun,
} from './attempts.js';
import type { Event, WorkflowRun } from './event.js';
import { connectGitHub, statusOf } from './github.js';
import { MERGED_PREFIX, temporaryFolder, type Inputs } from './inputs.js';
import { isPageName, pageNameFor } from './upload.js';

/** Without the permission `actions: read` there is no list. */
async function listJobs(
  token: string | undefined,
  { owner, repo, runId }: Event,
  run?: WorkflowRun,
): Promise<JobRun[]> {
  const github = await connectGitHub(token);
  const query = { owner, repo, run_id: run?.id ?? Number(runId), filter: 'all', per_page: 100 } as const;
  return github.paginate(github.rest.actions.listJobsForWorkflowRun, query);
}

/** Finds reports whose jobs ran again and left none. */
async function checkCurrent(
  reports: Downloaded[],
  { token }: Inputs,
  event: Event,
  run?: WorkflowRun,
): Promise<Problem[]> {
  const attempt = run ? (run.run_attempt ?? 1) : event.attempt;
  const earlier = reports.filter((report) => attemptNumberOf(report) < attempt);
  const jobs = earlier.length > 0 ? await listJobs(token, event, run).catch(() => []) : [];
  const hasFailed = Boolean(run?.conclusion) && run?.conclusion !== 'success';
  return earlier.flatMap((report) => {
    const last = lastRunOf(report, jobs) ?? (hasFailed ? attempt : 0);
    return last > attemptNumberOf(report) ? outdated(report.name, last) : [];
  });
}

function matchesPattern(name: string, pattern: string): boolean {
  const wanted = new RegExp(`^${pattern.split('*').map(escapeRegex).join('.*')}$`);
  return wanted.test(name) || wanted.test(withoutAttempt(name));
}

const findByOf = ({ token = '' }: Inputs, { owner, repo }: Event, run?: WorkflowRun) =>
  run && { token, workflowRunId: run.id, repositoryOwner: owner, repositoryName: repo };

/** The artifacts that hold reports. By default, `accept` also knows one with a name of the user's own by its page. */
export async function listReports(
  inputs: Inputs,
  event: Event,
  run?: WorkflowRun,
): Promise<{ id: number; name: string }[]> {
  const { default: client } = await import('@actions/artifact');
  const { artifacts } = await client.listArtifacts({ findBy: findByOf(inputs, event, run) });
  const { mode, mergePattern } = inputs;
  const hasPage = (name: string): boolean =>
    mode === 'accept' &&
    mergePattern === OPTIONS['merge-pattern'].default &&
    !name.startsWith(MERGED_PREFIX) &&
    artifacts.some((page) => page.name === pageNameFor(name));
  return artifacts.filter(({ name }) => !isPageName(name) && (matchesPattern(name, mergePattern) || hasPage(name)));
}

function explainDownloadFailure(thrown: unknown, run?: WorkflowRun): Problem {
  if (statusOf(thrown) === 410)
    return error(`the report of ${run ? `run ${run.id}` : 'this run'} has expired`, {
      hint: 'Run the check again. To keep reports longer, raise retention-days.',
    });
  const hint = run && 'To read another run, give the job "permissions: actions: read".';
  return error(`could not download the reports: ${messageOf(thrown)}`, { hint });
}

/** Fetches the reports of this run's last attempts, or those of `run`. They stay zipped. */
export async function downloadReports(
  inputs: Inputs,
  event: Event,
  run?: WorkflowRun,
): Promise<{ paths: string[]; problems: Problem[] }> {
  const { default: client } = await import('@actions/artifact');
  const { mergePattern } = inputs;
  const problems: Problem[] = [];
  const all: Downloaded[] = [];
  try {
    for (const { id, name } of await listReports(inputs, event, run)) {
      const folder = temporaryFolder('inferno-shard-');
      await client.downloadArtifact(id, { path: folder, findBy: findByOf(inputs, event, run), skipDecompress: true });
      const path = join(folder, readdirSync(folder)[0] ?? '');
      const report = collecting(problems, () => openReport(path).report);
      if (report) all.push({ name, path, report });
    }
  } catch (thrown) {
    return { paths: [], problems: [explainDownloadFailure(thrown, run)] };
  }

  const latest = lastAttempts(all, problems);
  const hint = 'Let this job need the jobs that upload them. With an artifact-name of your own, set merge-pattern.';
  if (latest.length === 0) problems.push(error(`no artifact matches ${mergePattern}`, { hint }));
  else if (inputs.mode === 'merge' && latest.every(({ report }) => report.mode === 'check'))
    problems.push(error('every report is from mode check, so no test was run', { hint }));
  problems.push(...(await checkCurrent(latest, inputs, event, run)));
  return { paths: latest.map(({ path }) => path), problems };
}
