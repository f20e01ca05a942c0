import { createHash } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { getInput } from '@actions/core';
import { readSettings } from '../runner/settings.js';
import { Options } from '../support/options.js';

export const hashOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 10);

export const temporaryFolder = (prefix: string): string =>
  mkdtempSync(join(process.env.RUNNER_TEMP ?? tmpdir(), prefix));

export function readInputs() {
  const { env } = process;
  const options = new Options((name) => getInput(name, { trimWhitespace: false }));
  const root = resolve(env.GITHUB_WORKSPACE ?? '.');
  const settings = readSettings(options, root);
  const mode = options.choice('mode', ['run', 'check', 'merge']);
  const shard = settings.shard ? `shard-${settings.shard.index}-of-${settings.shard.total}` : '';
  // Matrix jobs share a workflow and a job name.
  const key =
    options.word('comment-key') ?? [env.GITHUB_WORKFLOW, env.GITHUB_JOB, options.word('matrix'), shard, mode].join(' ');
  const name = [
    mode === 'merge' ? 'inferno-merged' : 'inferno-report',
    env.GITHUB_JOB?.replace(/[^\w.-]/g, '_'),
    shard,
    hashOf(key),
  ];
  const artifactName = options.word('artifact-name');
  if (artifactName && /["\\/:<>|*?\r\n]/.test(artifactName))
    throw options.wrong('artifact-name', 'free of " : < > | * ? \\ and /');
  const reportDir = options.word('report-dir');
  return {
    root,
    settings,
    mode,
    artifact: {
      upload: options.flag('upload-artifact', true),
      name: artifactName ?? `${name.filter(Boolean).join('-')}-attempt-${env.GITHUB_RUN_ATTEMPT ?? '1'}`,
      isNamed: artifactName !== undefined,
      paths: options.lines('artifact-paths'),
      retentionDays: options.count('retention-days', 0),
    },
    mergePattern: options.word('merge-pattern') ?? 'inferno-report-*',
    comment: options.choice('comment', ['always', 'on-failure', 'never']),
    commentKey: key,
    token: options.word('github-token'),
    reportDir: reportDir ? resolve(root, reportDir) : temporaryFolder('inferno-report-'),
  };
}

export type Inputs = ReturnType<typeof readInputs>;
