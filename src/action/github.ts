import type { getOctokit } from '@actions/github';
import { Failure, messageOf } from '../support/problem.js';
import { duration } from '../support/time.js';
import type { Event, WorkflowRun } from './event.js';
import { screen } from './workflow-log.js';

export type Octokit = ReturnType<typeof getOctokit>;

/** All the pauses for rate limits in one call. */
const LONGEST_PAUSES_S = 120;

/** How long we wait for what only informs a report, such as its comment. The pauses fit within it. */
export const GITHUB_PATIENCE_MS = (LONGEST_PAUSES_S + 30) * 1000;

export const statusOf = (thrown: unknown): number => (thrown as { status?: number }).status ?? 0;

function waitsOutLimit(seconds: number, _request: unknown, _client: unknown, earlierPauses: number): boolean {
  const waits = earlierPauses < 4 && seconds * (earlierPauses + 1) <= LONGEST_PAUSES_S;
  if (waits) screen.print(`GitHub limits our rate, so we wait ${duration(seconds * 1000)}.`);
  return waits;
}

/** Its calls are repeated after a 5xx or a rate limit. */
export async function connectGitHub(token: string | undefined): Promise<Octokit> {
  if (!token) throw new Failure('github-token is empty');
  const [{ getOctokit }, { retry }, { throttling }] = await Promise.all([
    import('@actions/github'),
    import('@octokit/plugin-retry'),
    import('@octokit/plugin-throttling'),
  ]);
  const options = {
    retry: { retries: 4, retryAfterBaseValue: 300, doNotRetry: [400, 401, 403, 404, 405, 409, 410, 422, 451] },
    throttle: { onRateLimit: waitsOutLimit, onSecondaryRateLimit: waitsOutLimit },
  };
  return getOctokit(token, options, retry, throttling);
}

/** For a write that must not be repeated unseen, since one that failed may have taken effect. */
export const NO_RETRY = { request: { retries: 0 } };

export async function fetchRun(token: string | undefined, { owner, repo }: Event, id: number): Promise<WorkflowRun> {
  const github = await connectGitHub(token);
  try {
    return (await github.rest.actions.getWorkflowRun({ owner, repo, run_id: id })).data;
  } catch (thrown) {
    const hint =
      'Check run-id, which is the number in the URL of the run, and give the job "permissions: actions: read".';
    throw new Failure(`could not read run ${id}: ${messageOf(thrown)}`, { hint });
  }
}
