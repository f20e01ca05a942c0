import { setOutput, summary } from '@actions/core';
import { annotationsOf } from '../report/annotations.js';
import { COMMENT_BYTES, renderMarkdown, SUMMARY_BYTES, type Links } from '../report/markdown.js';
import { consoleSummary } from '../report/plain-text.js';
import type { ReportFolder } from '../runner/folder.js';
import { unlessAborted } from '../support/cancellation.js';
import { shellWord } from '../support/encodings.js';
import { messageOf } from '../support/problem.js';
import { isPassing, type Report } from '../verdict/report.js';
import { explainCommentFailure, postComment } from './comment.js';
import type { Event } from './event.js';
import type { Inputs } from './inputs.js';
import { annotate, screen, warn } from './screen.js';
import { explainUploadFailure, upload } from './upload.js';

const COMMENT_TIMEOUT_MS = 60_000;

function linksTo({ runUrl, runId, owner, repo }: Event, artifact?: { id: number; name: string }): Links {
  const { GITHUB_ACTION_REPOSITORY: source, GITHUB_ACTION_REF: ref } = process.env;
  const cli =
    source && ref ? `npx --package ${shellWord(`github:${source}#${ref}`)} inferno-regression` : 'inferno-regression';
  if (!artifact) return { runUrl, accept: [`${cli} accept PATH_OF_THIS_REPORT`] };
  const folder = `/tmp/inferno-report-${artifact.id}`;
  return {
    runUrl,
    artifact: { name: artifact.name, url: `${runUrl}/artifacts/${artifact.id}` },
    accept: [
      `gh run download ${runId} --repo ${owner}/${repo} --name ${shellWord(artifact.name)} --dir ${folder}`,
      `${cli} accept ${folder}`,
    ],
  };
}

export async function writeSummary(markdown: string): Promise<void> {
  try {
    await summary.emptyBuffer().addRaw(markdown).write();
  } catch (thrown) {
    warn(`Could not write the job summary: ${messageOf(thrown)}`);
  }
}

/** Nothing here changes the verdict. `cutoff` aborts when a cancelled step has no more time to upload. */
export async function publish(
  report: Report,
  folder: ReportFolder,
  inputs: Inputs,
  event: Event,
  cutoff: AbortSignal,
): Promise<void> {
  const passed = report.scripts.filter(isPassing).length;
  const outputs = {
    conclusion: report.conclusion,
    passed,
    failed: report.scripts.length - passed,
    'report-dir': folder.path,
  };
  for (const [name, value] of Object.entries(outputs)) setOutput(name, value);
  folder.finish(report, linksTo(event));
  screen.print(consoleSummary(report));
  annotate(annotationsOf(report));

  let artifact;
  if (inputs.artifact.upload) {
    screen.openGroup('Upload the report');
    artifact = await unlessAborted(upload(inputs, folder), cutoff).catch((thrown: unknown) => {
      warn(explainUploadFailure(thrown));
      return undefined;
    });
    screen.closeGroup();
  }
  const links = linksTo(event, artifact);
  setOutput('artifact-id', artifact?.id ?? '');
  setOutput('artifact-url', links.artifact?.url ?? '');
  await writeSummary(renderMarkdown(report, links, SUMMARY_BYTES));

  if (inputs.comment === 'never') return;
  try {
    const posted = postComment(
      inputs,
      event,
      renderMarkdown(report, links, COMMENT_BYTES),
      report.conclusion === 'failure',
    );
    screen.print(await unlessAborted(posted, AbortSignal.timeout(COMMENT_TIMEOUT_MS)));
  } catch (thrown) {
    warn(explainCommentFailure(thrown));
  }
}
