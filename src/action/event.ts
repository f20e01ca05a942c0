import { existsSync, readFileSync } from 'node:fs';
import { hashOf } from '../support/hash.js';
import { asRecord } from '../support/values.js';

interface Payload {
  pull_request?: {
    number: number;
    base?: { ref: string; sha: string };
    head?: { sha?: string; repo?: { full_name: string } | null };
  };
  label?: { name: string };
  sender?: { login: string };
  issue?: { number: number };
  comment?: { body?: string; user?: { login: string } };
  workflow_run?: WorkflowRun;
}

export interface WorkflowRun {
  id: number;
  event?: string;
  workflow_id?: number;
  name?: string | null;
  /** Of its workflow's file. */
  path?: string;
  status?: string | null;
  run_attempt?: number;
  conclusion?: string | null;
  head_sha: string;
  head_branch: string | null;
  head_repository: { full_name: string } | null;
}

export const awaitsApproval = ({ conclusion }: WorkflowRun): boolean => conclusion === 'action_required';

/** GitHub's own id for this attempt of this job, which only the runtime token holds. */
function backendJobId(): string {
  const [, claims = ''] = (process.env.ACTIONS_RUNTIME_TOKEN ?? '').split('.');
  return /Actions\.Results:[\w-]+:([\w-]+)/.exec(Buffer.from(claims, 'base64url').toString())?.[1] ?? '';
}

/** The workflow run that we are part of, and the commit that was tested. */
export function readEvent(named?: WorkflowRun) {
  const { env } = process;
  const path = env.GITHUB_EVENT_PATH;
  const payload: Payload = (path && existsSync(path) ? asRecord(readFileSync(path, 'utf8')) : undefined) ?? {};
  const [pull, trigger] = [named ? undefined : payload.pull_request, named ?? payload.workflow_run];
  const repository = env.GITHUB_REPOSITORY ?? '';
  const [owner = '', repo = ''] = repository.split('/');
  return {
    owner,
    repo,
    runId: env.GITHUB_RUN_ID ?? '',
    runUrl: `${env.GITHUB_SERVER_URL ?? 'https://github.com'}/${repository}/actions/runs/${env.GITHUB_RUN_ID ?? ''}`,
    /** Whoever set this run going. On a rerun or a comment, they may be several. */
    askers: [
      ...new Set([
        env.GITHUB_ACTOR,
        env.GITHUB_TRIGGERING_ACTOR,
        payload.comment?.user?.login,
        payload.label && payload.sender?.login,
      ]),
    ].flatMap((login) => (login ? [login] : [])),
    /** The comment that started this run, and its pull request. */
    asked: payload.issue && { number: payload.issue.number, text: payload.comment?.body ?? '' },
    /** The label that started it. */
    label: payload.label?.name,
    /** On `workflow_run`, or with `run-id`, the run that did the testing. */
    trigger,
    attempt: Number(env.GITHUB_RUN_ATTEMPT ?? 1),
    /** Tells this step from every other of the run. */
    step: hashOf(`${backendJobId()} ${env.GITHUB_ACTION ?? ''}`),
    /** Started by a person or a clock, so perhaps with other scripts than the pull request's own check. */
    isManual: !/^(pull_request|push|workflow_run)/.test(trigger?.event ?? env.GITHUB_EVENT_NAME ?? 'push'),
    pullNumber: pull?.number,
    base: pull?.base,
    sha: pull?.head?.sha ?? trigger?.head_sha ?? env.GITHUB_SHA ?? '',
    branch: trigger ? trigger.head_branch : /^refs\/heads\/(.+)/.exec(env.GITHUB_REF ?? '')?.[1],
    headRepository: (trigger?.head_repository ?? pull?.head?.repo)?.full_name ?? repository,
  };
}

export type Event = ReturnType<typeof readEvent>;
