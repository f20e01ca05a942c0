import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { getInput } from '@actions/core';
import { readShard } from '../job/settings.js';
import { hashOf } from '../support/hash.js';
import { Options } from '../support/options.js';
import { collecting, type Problem } from '../support/problem.js';
import { clip } from '../support/text.js';
import { asRecord, asText } from '../support/values.js';

export const temporaryFolder = (prefix: string): string =>
  mkdtempSync(join(process.env.RUNNER_TEMP ?? tmpdir(), prefix));

export const options = new Options((name) => getInput(name, { trimWhitespace: false }));

/** What two calls of one reusable workflow are likely to differ in. */
const DISTINGUISHING_INPUTS = ['scripts', 'working-directory', 'inferno-base-url', 'kit', 'inputs'];

function readArtifactName(): string | undefined {
  const name = options.word('artifact-name');
  if (name && /["\\/:<>|*?\r\n]/.test(name)) throw options.wrong('artifact-name', 'free of " : < > | * ? \\ and /');
  return name;
}

export const MERGED_PREFIX = 'inferno-merged';

function readRunIds(takesSeveral: boolean): number[] {
  const words = options.word('run-id')?.split(/[\s,]+/) ?? [];
  if (words.some((word) => !/^[1-9]\d*$/.test(word)) || (words.length > 1 && !takesSeveral))
    throw options.wrong('run-id', takesSeveral ? 'one or more whole numbers from 1' : 'a whole number from 1');
  return words.map(Number);
}

/** As people know the job. */
function describeJob(shard: string): { name: string; matrix?: string } {
  const values = Object.entries(asRecord(options.word('matrix')) ?? {}).map(
    ([key, value]) => `${key}: ${asText(value)}`,
  );
  const matrix = clip(values.join(', '), 120) || undefined;
  const name = [process.env.GITHUB_WORKFLOW, process.env.GITHUB_JOB].filter(Boolean).join(' / ');
  return { name: (matrix ?? shard) ? `${name} (${matrix ?? shard})` : name, matrix };
}

/** The action's own inputs. A bad one goes into `problems` and counts as not given, so the failure can be published. */
export function readInputs(problems: Problem[]) {
  const { env } = process;
  const read = <T>(reader: () => T): T | undefined => collecting(problems, reader);
  const root = resolve(env.GITHUB_WORKSPACE ?? '.');
  const mode = read(() => options.choice('mode')) ?? 'run';
  const share = read(() => readShard(options));
  const shard = share ? `shard-${share.index}-of-${share.total}` : '';

  // Matrix jobs share a workflow and a job name.
  const job = [env.GITHUB_WORKFLOW, env.GITHUB_JOB, options.word('matrix'), shard, mode].join(' ');
  const ownKey = options.word('comment-key');
  const nameParts = [
    mode === 'merge' ? MERGED_PREFIX : 'inferno-report',
    env.GITHUB_JOB?.replace(/[^\w.-]/g, '_'),
    shard,
    hashOf(ownKey ?? job),
  ];
  const ownName = read(readArtifactName);
  const reportDir = options.word('report-dir');
  return {
    root,
    mode,
    /** The same in each attempt of a job. */
    jobKey: hashOf(`${job} ${ownKey ?? ''}`),
    job: describeJob(shard),
    artifact: {
      upload: read(() => options.flag('upload-artifact')) ?? true,
      name: ownName ?? nameParts.filter(Boolean).join('-'),
      isNamed: ownName !== undefined,
      paths: options.lines('artifact-paths'),
      retentionDays: read(() => options.count('retention-days', 0)),
    },
    runIds: read(() => readRunIds(mode === 'accept')) ?? [],
    mergePattern: options.value('merge-pattern'),
    comment: {
      when: read(() => options.choice('comment')) ?? 'on-failure',
      key: ownKey ?? job,
      isKeyed: ownKey !== undefined,
      setup: hashOf(JSON.stringify(DISTINGUISHING_INPUTS.map((name) => options.word(name)))),
    },
    token: options.word('github-token'),
    reportDir: reportDir ? resolve(root, reportDir) : temporaryFolder('inferno-report-'),
  };
}

export type Inputs = ReturnType<typeof readInputs>;
