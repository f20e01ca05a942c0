import { setFailed, setOutput } from '@actions/core';
import { fenced } from '../report/markdown-text.js';
import { explainScript } from '../report/plain-text.js';
import { ReportFolder } from '../runner/folder.js';
import { runJob } from '../runner/run.js';
import { secretsOf } from '../secrets/learn.js';
import { cancellationSignal, delayed } from '../support/cancellation.js';
import { inert } from '../support/log-text.js';
import { formatProblem, messageOf, toProblem } from '../support/problem.js';
import { Workspace } from '../support/workspace.js';
import { isPassing } from '../verdict/report.js';
import { readEvent, type Event } from './event.js';
import { actionGlob } from './glob.js';
import { readInputs, type Inputs } from './inputs.js';
import { publish, writeSummary } from './publish.js';
import { screen, warn } from './screen.js';
import { addLogs } from './upload.js';

const UPLOAD_CUTOFF_MS = 5500;

async function merge(inputs: Inputs, event: Event) {
  const [{ downloadReports }, { mergeFolders }] = await Promise.all([
    import('./download.js'),
    import('../runner/merge-folders.js'),
  ]);
  const folder = new ReportFolder(inputs.reportDir);
  screen.openGroup('Download the reports');
  const { paths, problems } = await downloadReports(inputs, event);
  screen.closeGroup();
  const report = mergeFolders(paths, folder, inputs.settings.failOn, problems);
  for (const script of report.scripts.filter((merged) => !isPassing(merged)))
    screen.print(`${explainScript(script)}\n${script.outcome}: ${script.path}`);
  return { report, folder, secrets: secretsOf(inputs.settings.inputs) };
}

/** Gives the exit code. */
export async function run(): Promise<number> {
  const signal = cancellationSignal(1);
  const cutoff = delayed(signal, UPLOAD_CUTOFF_MS);
  try {
    const inputs = readInputs();
    const event = readEvent();
    const { mode, settings, reportDir } = inputs;
    const workspace = new Workspace(inputs.root);
    const edge = { workspace, glob: actionGlob, signal, screen, reportDir };
    const { report, folder, secrets } =
      mode === 'merge' ? await merge(inputs, event) : await runJob(mode, settings, edge);
    await addLogs(inputs, folder, workspace, secrets).catch((thrown: unknown) => {
      warn(`artifact-paths: ${messageOf(thrown)}`);
    });
    await publish(report, folder, inputs, event, cutoff);
    return report.conclusion === 'success' ? 0 : 1;
  } catch (thrown) {
    const message = formatProblem(toProblem(thrown));
    setFailed(inert(message));
    setOutput('conclusion', 'failure');
    await writeSummary(`## ❌ Inferno: the run failed\n\n${fenced(message)}\n`);
    return 1;
  }
}
