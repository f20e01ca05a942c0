// Where a report points its reader: to its files, and to a way of accepting it that can work.
import type { Links } from '../report/links.js';
import { CLI_NAME } from '../report/summary/fix-command.js';
import { shellWord } from '../support/encodings.js';
import type { Report } from '../verdict/report.js';
import { acceptTriggers } from './checkouts.js';
import type { Event } from './event.js';
import type { Inputs } from './inputs.js';

/** The CLI and the manual of the release that is running. npm 12 takes a package from git only with `--allow-git`. */
function ownRelease(): { cli: string; manual?: string } {
  const { GITHUB_ACTION_REPOSITORY: source, GITHUB_ACTION_REF: ref } = process.env;
  if (!source || !ref) return { cli: CLI_NAME };
  return {
    cli: `npx --allow-git=root --package ${shellWord(`github:${source}#${ref}`)} inferno-regression`,
    manual: `https://github.com/${source}/blob/${encodeURI(ref)}/docs`,
  };
}

export interface Uploaded {
  id: number;
  name: string;
  pageId?: number;
}

function acceptRunOf({ scripts }: Report, inputs: Inputs, event: Event, artifact: Uploaded): Links['acceptRun'] {
  const own = `${event.owner}/${event.repo}`;
  const isOwnRepository =
    event.headRepository === own &&
    scripts.every(({ checkout }) => (checkout?.repository ?? own).toLowerCase() === own.toLowerCase());
  // Under a name of the user's own, accept knows the artifact by its page.
  const canBeFound = !inputs.artifact.isNamed || artifact.pageId !== undefined;
  if (!isOwnRepository || !canBeFound) return undefined;
  return { id: String(event.trigger?.id ?? event.runId), ...acceptTriggers(inputs.root, scripts[0]?.checkout?.folder) };
}

export function linksTo(report: Report, inputs: Inputs, event: Event, artifact?: Uploaded): Links {
  const { runUrl, runId, owner, repo } = event;
  const [{ job }, { cli, manual }] = [inputs, ownRelease()];
  if (!artifact) return { runUrl, job, cli, manual, accept: [`${cli} accept PATH_OF_THIS_REPORT`] };
  // Attempts can share a name of the user's own, and by name gh fetches the first.
  const { isNamed } = inputs.artifact;
  const target = `/tmp/inferno-report-${artifact.id}${isNamed ? '.zip' : ''}`;
  const fetch = isNamed
    ? `gh api repos/${owner}/${repo}/actions/artifacts/${artifact.id}/zip > ${target}`
    : `gh run download ${runId} --repo ${owner}/${repo} --name ${shellWord(artifact.name)} --dir ${target}`;
  return {
    runUrl,
    job,
    cli,
    manual,
    artifact: { name: artifact.name, url: `${runUrl}/artifacts/${artifact.id}` },
    pageUrl: artifact.pageId === undefined ? undefined : `${runUrl}/artifacts/${artifact.pageId}`,
    acceptRun: acceptRunOf(report, inputs, event, artifact),
    accept: [fetch, `${cli} accept ${target}`],
  };
}
