import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Artifact } from '@actions/artifact';
import { escapeRegex } from '../support/encodings.js';
import { error, messageOf, type Problem } from '../support/problem.js';
import type { Event } from './event.js';
import { temporaryFolder, type Inputs } from './inputs.js';

/** A job that was run again left an artifact for each attempt. */
function latestAttempts(artifacts: Artifact[]): Artifact[] {
  const oldestFirst = artifacts.toSorted((a, b) => a.id - b.id);
  return [...new Map(oldestFirst.map((artifact) => [artifact.name.replace(/-attempt-\d+$/, ''), artifact])).values()];
}

/** Fetches the reports of this run, or on `workflow_run` of the run that triggered it. They stay zipped. */
export async function downloadReports(
  { mergePattern, token = '' }: Inputs,
  event: Event,
): Promise<{ paths: string[]; problems: Problem[] }> {
  const { default: client } = await import('@actions/artifact');
  const { triggerId, owner, repo } = event;
  const findBy =
    triggerId === undefined
      ? undefined
      : { token, workflowRunId: triggerId, repositoryOwner: owner, repositoryName: repo };
  const wanted = new RegExp(`^${mergePattern.split('*').map(escapeRegex).join('.*')}$`);
  const paths: string[] = [];
  try {
    const { artifacts } = await client.listArtifacts({ findBy });
    for (const { id } of latestAttempts(artifacts.filter(({ name }) => wanted.test(name)))) {
      const path = temporaryFolder('inferno-shard-');
      await client.downloadArtifact(id, { path, findBy, skipDecompress: true });
      paths.push(join(path, readdirSync(path)[0] ?? ''));
    }
  } catch (thrown) {
    const hint = findBy && 'On workflow_run, give the job "permissions: actions: read".';
    return { paths, problems: [error(`could not download the reports: ${messageOf(thrown)}`, { hint })] };
  }
  const hint = 'Let this job need the jobs that upload them. With an artifact-name of your own, set merge-pattern.';
  return { paths, problems: paths.length === 0 ? [error(`no artifact matches ${mergePattern}`, { hint })] : [] };
}
