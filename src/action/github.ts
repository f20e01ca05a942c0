import type { getOctokit } from '@actions/github';
import { Failure, messageOf } from '../support/problem.js';
import { isTransientStatus, retry, TOO_MANY_REQUESTS } from '../support/retry.js';
import { duration } from '../support/time.js';
import type { Event, WorkflowRun } from './event.js';
import { screen } from './workflow-log.js';

export type Octokit = ReturnType<typeof getOctokit>;

const TRIES = 5;
const LONGEST_PAUSE_MS = 90_000;
/** What GitHub asks for after a secondary rate limit that names no time. */
const SECONDARY_LIMIT_MS = 60_000;

interface ApiError {
  status?: number;
  response?: { headers?: Record<string, string | undefined> };
}

export const statusOf = (thrown: unknown): number => (thrown as ApiError).status ?? 0;

export async function connectGitHub(token: string | undefined): Promise<Octokit> {
  if (!token) throw new Failure('github-token is empty');
  return (await import('@actions/github')).getOctokit(token);
}

/** How long to pause before another try, unless the fault is one that stays. */
function pauseAfter(thrown: unknown, tries: number): number | undefined {
  const status = statusOf(thrown);
  const headers = (thrown as ApiError).response?.headers ?? {};
  const isSpent = headers['x-ratelimit-remaining'] === '0';
  const isLimit = status === 403 && (isSpent || 'retry-after' in headers || /rate limit/i.test(messageOf(thrown)));
  if (!isTransientStatus(status) && !isLimit) return undefined;
  if (headers['retry-after']) return Number(headers['retry-after']) * 1000;
  if (isSpent) return Number(headers['x-ratelimit-reset']) * 1000 - Date.now();
  return isLimit || status === TOO_MANY_REQUESTS ? SECONDARY_LIMIT_MS * tries : 100 * 3 ** tries;
}

/** Repeats `work` after a 5xx or a rate limit. A failed write may have taken effect, so `work` must look first. */
export const retrying = <T>(work: () => Promise<T>): Promise<T> =>
  retry(work, {
    pauseAfter(outcome, tries) {
      const pauseMs = 'thrown' in outcome && tries < TRIES ? pauseAfter(outcome.thrown, tries) : undefined;
      if (pauseMs === undefined || !(pauseMs <= LONGEST_PAUSE_MS)) return undefined;
      if (pauseMs >= SECONDARY_LIMIT_MS) screen.print(`GitHub limits our rate, so we wait ${duration(pauseMs)}.`);
      return pauseMs;
    },
  });

export async function fetchRun(token: string | undefined, { owner, repo }: Event, id: number): Promise<WorkflowRun> {
  const github = await connectGitHub(token);
  try {
    return (await retrying(() => github.rest.actions.getWorkflowRun({ owner, repo, run_id: id }))).data;
  } catch (thrown) {
    const hint =
      'Check run-id, which is the number in the URL of the run, and give the job "permissions: actions: read".';
    throw new Failure(`could not read run ${id}: ${messageOf(thrown)}`, { hint });
  }
}
