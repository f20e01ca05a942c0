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
import { explainUploadFailure, upload, uploadPage } from './upload.js';

const COMMENT_TIMEOUT_MS = 150_000;

/** npm 12 takes a package from git only with `--allow-git`, which older ones pass over. */
function cliCommand(): string {
  const { GITHUB_ACTION_REPOSITORY: source, GITHUB_ACTION_REF: ref } = process.env;
  if (!source || !ref) return 'inferno-regression';
  return `npx --allow-git=root --package ${shellWord(`github:${source}#${ref}`)} inferno-regression`;
}

interface Uploaded {
  id: number;
  name: string;
  pageId?: number;
}

function linksTo(inputs: Inputs, event: Event, artifact?: Uploaded): Links {
  const { runUrl, runId, owner, repo, trigger, headRepository } = event;
  if (!artifact) return { runUrl, accept: [`${cliCommand()} accept PATH_OF_THIS_REPORT`] };
  // Attempts can share a name of the user's own, and by name gh fetches the first.
  const { isNamed } = inputs.artifact;
  const target = `/tmp/inferno-report-${artifact.id}${isNamed ? '.zip' : ''}`;
  const fetch = isNamed
    ? `gh api repos/${owner}/${repo}/actions/artifacts/${artifact.id}/zip > ${target}`
    : `gh run download ${runId} --repo ${owner}/${repo} --name ${shellWord(artifact.name)} --dir ${target}`;
  return {
    runUrl,
    artifact: { name: artifact.name, url: `${runUrl}/artifacts/${artifact.id}` },
    pageUrl: artifact.pageId === undefined ? undefined : `${runUrl}/artifacts/${artifact.pageId}`,
    acceptRun: headRepository === `${owner}/${repo}` ? String(trigger?.id ?? runId) : undefined,
    accept: [fetch, `${cliCommand()} accept ${target}`],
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
    const posted = postComment(inputs, event, markdown, report.conclusion === 'failure');
    screen.print(await unlessAborted(posted, AbortSignal.timeout(COMMENT_TIMEOUT_MS)));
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
    const pageId = await unlessAborted(uploadPage(folder.lonePage(report), artifact.name, inputs), cutoff).catch(
      (thrown: unknown) => {
        warn(`Could not upload report.html alone: ${messageOf(thrown)}\nThe artifact has it too.`);
        return undefined;
      },
    );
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
  const passed = report.scripts.filter(isPassing).length;
  const outputs = {
    conclusion: report.conclusion,
    passed,
    failed: report.scripts.length - passed,
    'report-dir': folder.path,
  };
  for (const [name, value] of Object.entries(outputs)) setOutput(name, value);
  folder.finish(report, linksTo(inputs, event));
  screen.print(consoleSummary(report));
  annotate(annotationsOf(report));

  // A cancelled step may be killed during the upload, and must not leave an older comment standing.
  const hurried = signal.aborted ? comment(report, linksTo(inputs, event), inputs, event) : undefined;
  const artifact = inputs.artifact.upload ? await uploadReport(report, folder, inputs, event, cutoff) : undefined;
  const links = linksTo(inputs, event, artifact);
  setOutput('artifact-id', artifact?.id ?? '');
  setOutput('artifact-url', links.artifact?.url ?? '');
  setOutput('report-url', links.pageUrl ?? '');
  await writeSummary(renderMarkdown(report, links, SUMMARY_BYTES));
  await hurried;
  if (artifact || !hurried) await comment(report, links, inputs, event);
}
