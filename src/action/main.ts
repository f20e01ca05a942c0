import { secretsOf } from '../inferno/learn-secrets.js';
import { runJob } from '../job/run-job.js';
import { chosenFailOn, readSettings, type Settings } from '../job/settings.js';
import { mergeFolders } from '../report/folder/merge-folders.js';
import { ReportFolder } from '../report/folder/report-folder.js';
import { explainScript } from '../report/plain-text.js';
import { cancellationSignal, delayed, unlessAborted } from '../support/cancellation.js';
import { messageOf, toProblem, type Problem } from '../support/problem.js';
import { Workspace } from '../support/workspace.js';
import { failedRun } from '../verdict/conclusion.js';
import { hasPassingOutcome, type Report, type ScriptReport } from '../verdict/report.js';
import { acceptRun } from './accept/main.js';
import { pullRequestBase } from './base.js';
import { checkoutOf } from './checkouts.js';
import { downloadReports } from './download.js';
import { awaitsApproval, readEvent, type Event } from './event.js';
import { fetchRun } from './github.js';
import { options, readInputs, temporaryFolder, type Inputs } from './inputs.js';
import { publish } from './publish.js';
import { runnerTools } from './runner-tools.js';
import { addLogs } from './upload.js';
import { screen, warn } from './workflow-log.js';

const UPLOAD_CUTOFF_MS = 5500;

interface Produced {
  report: Report;
  folder: ReportFolder;
}

async function merge(inputs: Inputs, settings: Settings, event: Event) {
  const folder = new ReportFolder(inputs.reportDir);
  screen.openGroup('Download the reports');
  const { paths, problems } = await downloadReports(inputs, event, event.trigger);
  screen.closeGroup();
  const report = mergeFolders(paths, folder, chosenFailOn(options), problems);
  for (const script of report.scripts.filter((merged) => !hasPassingOutcome(merged)))
    screen.print(`${explainScript(script)}\n${script.outcome}: ${script.path}`);
  return { report, folder, secrets: secretsOf(settings.inputs) };
}

async function produce(
  mode: Report['mode'] | 'merge',
  inputs: Inputs,
  event: Event,
  signal: AbortSignal,
): Promise<Produced> {
  const { root, reportDir } = inputs;
  const settings = readSettings(options, root);
  const workspace = new Workspace(root, settings.allowPaths);
  const baseOf = (path: string) => pullRequestBase(inputs, event, path);
  const jobOptions = {
    workspace,
    signal,
    screen,
    reportDir,
    tools: runnerTools,
    isTemporary: true,
    baseOf,
  };
  const { report, folder, secrets } =
    mode === 'merge'
      ? await unlessAborted(merge(inputs, settings, event), signal)
      : await runJob(mode, settings, jobOptions);
  await addLogs(inputs.artifact.paths, settings, folder, workspace, secrets).catch((thrown: unknown) => {
    warn(`artifact-paths: ${messageOf(thrown)}`);
  });
  return { report, folder };
}

/** A step that fails early has a report too, so that no earlier green one stands in its place. */
const failedEarly = (problems: Problem[]): Produced => ({
  report: failedRun(problems),
  folder: new ReportFolder(temporaryFolder('inferno-report-')),
});

/** Gives the exit code. */
export async function run(): Promise<number> {
  const signal = cancellationSignal(1);
  const cutoff = delayed(signal, UPLOAD_CUTOFF_MS);
  const problems: Problem[] = [];
  const inputs = readInputs(problems);
  const {
    mode,
    runIds: [runId],
    token,
  } = inputs;
  if (mode === 'accept') return acceptRun(inputs, problems);

  const named =
    mode === 'merge' && runId
      ? await fetchRun(token, readEvent(), runId).catch((thrown: unknown) => void problems.push(toProblem(thrown)))
      : undefined;
  const event = readEvent(named);
  if (mode === 'merge' && problems.length === 0 && event.trigger && awaitsApproval(event.trigger)) {
    screen.print(`Nothing to merge: run ${event.trigger.id} waits for "Approve workflows to run".`);
    return 0;
  }
  const { report, folder } =
    problems.length > 0
      ? failedEarly(problems)
      : await produce(mode, inputs, event, signal).catch((thrown: unknown) => failedEarly([toProblem(thrown)]));
  const job = {
    key: inputs.jobKey,
    attempt: event.attempt,
    runner: process.env.RUNNER_NAME ?? '',
    at: new Date().toISOString(),
  };
  const own = (script: ScriptReport): ScriptReport => ({
    ...script,
    job: inputs.job.name,
    checkout: checkoutOf(inputs.root, script.path),
  });
  const scripts = mode === 'merge' ? report.scripts : report.scripts.map(own);
  await publish({ ...report, job, scripts }, folder, inputs, event, { signal, cutoff });
  return report.conclusion === 'success' ? 0 : 1;
}
