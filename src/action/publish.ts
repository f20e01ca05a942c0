import { setOutput, summary } from '@actions/core';
import { unfolded } from '../comparer/change-groups.js';
import { isWorse } from '../comparer/kinds.js';
import { annotationsOf } from '../report/annotations.js';
import type { ReportFolder } from '../report/folder/report-folder.js';
import type { Links } from '../report/links.js';
import { COMMENT_BYTES, renderMarkdown, SUMMARY_BYTES } from '../report/markdown/markdown.js';
import { consoleSummary } from '../report/plain-text.js';
import { lossUnderGreen } from '../report/summary/headline.js';
import { unlessAborted, withTimeLimit } from '../support/cancellation.js';
import { sumBy } from '../support/lists.js';
import { messageOf } from '../support/problem.js';
import { acceptedWorse } from '../verdict/acceptance.js';
import { hasPassingOutcome, type Report } from '../verdict/report.js';
import { explainCommentFailure, postComment } from './comment.js';
import type { Event } from './event.js';
import { GITHUB_PATIENCE_MS } from './github.js';
import type { Inputs } from './inputs.js';
import { linksTo, type Uploaded } from './links.js';
import { explainUploadFailure, upload, uploadPage } from './upload.js';
import { annotate, screen, warn } from './workflow-log.js';

function testOutputs({ scripts }: Report): Record<string, number> {
  const sessions = scripts.flatMap((script) => script.sessions);
  const counts = sessions.flatMap((session) => Object.entries(session.counts));
  const count = (counted: (status: string) => boolean): number =>
    sumBy(counts, ([status, number]) => (counted(status) ? number : 0));
  const isFailure = (status: string): boolean => status === 'fail' || status === 'error';
  return {
    'tests-total': count(() => true),
    'tests-passed': count((status) => status === 'pass'),
    'tests-failed': count(isFailure),
    'tests-skipped': count((status) => status !== 'pass' && !isFailure(status)),
    'required-passed': sumBy(sessions, ({ score }) => score?.required.passed ?? 0),
    'required-total': sumBy(sessions, ({ score }) => score?.required.total ?? 0),
    'tests-worse': sessions.flatMap(unfolded).filter(isWorse).length,
  };
}

export async function writeSummary(markdown: string): Promise<void> {
  try {
    await summary.emptyBuffer().addRaw(markdown).write();
  } catch (thrown) {
    warn(`Could not write the job summary: ${messageOf(thrown)}`);
  }
}

async function comment(report: Report, links: Links, inputs: Inputs, event: Event): Promise<void> {
  if (inputs.comment.when === 'never') return;
  try {
    const markdown = renderMarkdown(report, links, COMMENT_BYTES);
    const givesUp =
      acceptedWorse(report).length > 0 || Boolean(report.base?.notes.length) || lossUnderGreen(report) !== undefined;
    const post = (): Promise<string> =>
      postComment(inputs, event, markdown, { failed: report.conclusion === 'failure', givesUp });
    screen.print(await withTimeLimit(GITHUB_PATIENCE_MS, undefined, post));
  } catch (thrown) {
    warn(explainCommentFailure(thrown));
  }
}

async function uploadReport(
  report: Report,
  folder: ReportFolder,
  inputs: Inputs,
  event: Event,
  cutoff: AbortSignal,
): Promise<Uploaded | undefined> {
  screen.openGroup('Upload the report');
  try {
    const artifact = await unlessAborted(upload(inputs, event, folder), cutoff);
    const page = folder.lonePage(report, linksTo(report, inputs, event, artifact));
    const pageId = await unlessAborted(uploadPage(page, artifact.name, inputs), cutoff).catch((thrown: unknown) => {
      warn(`Could not upload report.html alone: ${messageOf(thrown)}\nThe artifact has it too.`);
      return undefined;
    });
    return { ...artifact, pageId };
  } catch (thrown) {
    warn(explainUploadFailure(thrown));
    return undefined;
  } finally {
    screen.closeGroup();
  }
}

/** Nothing here changes the verdict. `cutoff` aborts when a cancelled step has no more time to upload. */
export async function publish(
  report: Report,
  folder: ReportFolder,
  inputs: Inputs,
  event: Event,
  { signal, cutoff }: Record<'signal' | 'cutoff', AbortSignal>,
): Promise<void> {
  const passed = report.scripts.filter(hasPassingOutcome).length;
  const outputs = {
    conclusion: report.conclusion,
    passed,
    failed: report.scripts.length - passed,
    ...testOutputs(report),
    // What could not be read is not known to be none.
    'tests-accepted-worse': report.base?.unreadable === undefined ? acceptedWorse(report).length : '',
    'report-dir': folder.path,
  };
  for (const [name, value] of Object.entries(outputs)) setOutput(name, value);
  folder.finish(report, linksTo(report, inputs, event));
  screen.print(consoleSummary(report));
  annotate(annotationsOf(report));

  // A cancelled step may be killed during the upload, and must not leave an older comment standing.
  const hurried = signal.aborted ? comment(report, linksTo(report, inputs, event), inputs, event) : undefined;
  const artifact = inputs.artifact.upload ? await uploadReport(report, folder, inputs, event, cutoff) : undefined;
  const links = linksTo(report, inputs, event, artifact);
  setOutput('artifact-id', artifact?.id ?? '');
  setOutput('artifact-url', links.artifact?.url ?? '');
  setOutput('report-url', links.pageUrl ?? '');
  // A comment is always on a pull request, but the summary may be of a run that has none.
  const isOfPull = event.pullNumber !== undefined || event.trigger?.event === 'pull_request';
  await writeSummary(renderMarkdown(report, isOfPull ? links : { ...links, acceptRun: undefined }, SUMMARY_BYTES));
  await hurried;
  if (artifact || !hurried) await comment(report, links, inputs, event);
}
