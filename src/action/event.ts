import { existsSync, readFileSync } from 'node:fs';
import { asRecord } from '../support/values.js';

interface Payload {
  pull_request?: { number: number; head?: { sha?: string } };
  workflow_run?: {
    id: number;
    head_sha: string;
    head_branch: string | null;
    head_repository: { full_name: string } | null;
  };
}

/** The workflow run that we are part of, and the commit that was tested. */
export function readEvent() {
  const { env } = process;
  const path = env.GITHUB_EVENT_PATH;
  const payload: Payload = (path && existsSync(path) ? asRecord(readFileSync(path, 'utf8')) : undefined) ?? {};
  const { pull_request: pull, workflow_run: trigger } = payload;
  const repository = env.GITHUB_REPOSITORY ?? '';
  const [owner = '', repo = ''] = repository.split('/');
  return {
    owner,
    repo,
    runId: env.GITHUB_RUN_ID ?? '',
    runUrl: `${env.GITHUB_SERVER_URL ?? 'https://github.com'}/${repository}/actions/runs/${env.GITHUB_RUN_ID ?? ''}`,
    /** On `workflow_run`, the run that did the testing. */
    triggerId: trigger?.id,
    pullNumber: pull?.number,
    sha: pull?.head?.sha ?? trigger?.head_sha ?? env.GITHUB_SHA ?? '',
    branch: trigger ? trigger.head_branch : /^refs\/heads\/(.+)/.exec(env.GITHUB_REF ?? '')?.[1],
    headRepository: trigger?.head_repository?.full_name ?? repository,
  };
}

export type Event = ReturnType<typeof readEvent>;
