import { lstatSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { create } from '@actions/glob';
import type { Settings } from '../job/settings.js';
import type { ReportFolder } from '../report/folder/report-folder.js';
import { matchFiles, type Glob } from '../support/globs.js';
import { messageOf } from '../support/problem.js';
import type { Secrets } from '../support/secrets/secrets.js';
import { decode, readBytes } from '../support/text-file.js';
import { isWithin, type Workspace } from '../support/workspace.js';
import type { Event } from './event.js';
import { temporaryFolder, type Inputs } from './inputs.js';
import { warn } from './workflow-log.js';

/** As in GitHub's own upload-artifact, whose patterns people know. */
const artifactGlob: Glob = async (pattern, folder) => {
  // The library roots a relative pattern at the current folder, and escapes that folder's name for us.
  const before = process.cwd();
  process.chdir(folder);
  try {
    const globber = await create(pattern, { followSymbolicLinks: false, matchDirectories: false });
    return await globber.glob();
  } finally {
    process.chdir(before);
  }
};

/** Copies `artifact-paths` into the report's logs, redacted. Links are left out, since the upload would follow them. */
export async function addLogs(
  patterns: string[],
  settings: Settings,
  folder: ReportFolder,
  workspace: Workspace,
  secrets: Secrets,
): Promise<void> {
  const onEmpty = (pattern: string): void => {
    warn(`artifact-paths: nothing matches ${pattern}`);
  };
  for (const path of await matchFiles(patterns, settings.workingDirectory, artifactGlob, onEmpty)) {
    const isInside = isWithin(workspace.root, path);
    const name = isInside ? workspace.name(path) : basename(path);
    try {
      if (isWithin(folder.path, path)) continue;
      if (!lstatSync(path).isFile()) throw new Error('it is not a regular file');
      const bytes = readBytes(isInside ? workspace.confine(path) : path, name);
      folder.addLog(name, decode(bytes, name), secrets);
    } catch (thrown) {
      warn(`artifact-paths: left out ${name}: ${messageOf(thrown)}`);
    }
  }
}

const isTaken = (thrown: unknown): boolean => messageOf(thrown).includes('(409)');

/** The names to try. The action may run several times in a job, and GitHub may refuse an earlier attempt's name. */
function namesFor({ name, isNamed }: Inputs['artifact'], attempt: number): string[] {
  const suffix = `-attempt-${attempt}`;
  if (isNamed) return attempt > 1 ? [name, name + suffix] : [name];
  return Array.from({ length: 50 }, (_, index) => `${name}${index > 0 ? `-${index + 1}` : ''}${suffix}`);
}

export async function upload(
  { artifact }: Inputs,
  { attempt }: Event,
  folder: ReportFolder,
): Promise<{ id: number; name: string }> {
  const { default: client } = await import('@actions/artifact');
  const { retentionDays } = artifact;
  let refusal: unknown;
  for (const name of namesFor(artifact, attempt)) {
    try {
      const { id } = await client.uploadArtifact(name, folder.files(), folder.path, { retentionDays });
      if (id === undefined) throw new Error('GitHub gave the artifact no id');
      return { id, name };
    } catch (thrown) {
      if (!isTaken(thrown)) throw thrown;
      refusal = thrown;
    }
  }
  throw refusal;
}

export function explainUploadFailure(thrown: unknown): string {
  const { statusCode } = thrown as { statusCode?: number };
  const message = messageOf(thrown) || `HTTP ${String(statusCode)}`;
  let remedy =
    'Run the job again, or set upload-artifact to false and upload the report-dir output in a step of your own.';
  if (isTaken(thrown)) remedy = 'Give each job its own artifact-name, or leave it out for a unique one.';
  else if (/quota/i.test(message)) remedy = 'Delete old artifacts, or lower retention-days.';
  return `Could not upload the report: ${message}\n${remedy}`;
}

export const pageNameFor = (artifact: string): string => `report-${artifact}.html`;

export const isPageName = (name: string): boolean => /^report-.*\.html$/.test(name);

/** Unzipped, so that its link opens it. Such an artifact takes its file's name. */
export async function uploadPage(
  page: string,
  beside: string,
  { artifact: { retentionDays } }: Inputs,
): Promise<number | undefined> {
  const { default: client } = await import('@actions/artifact');
  const [folder, name] = [temporaryFolder('inferno-page-'), pageNameFor(beside)];
  writeFileSync(join(folder, name), page);
  return (await client.uploadArtifact(name, [join(folder, name)], folder, { retentionDays, skipArchive: true })).id;
}
