import { hashOf } from '../support/hash.js';
import { messageOf } from '../support/problem.js';
import { isTransientStatus, retry, type TryResult } from '../support/retry.js';
import type { Event } from './event.js';
import { connectGitHub, NO_RETRY, statusOf, type Octokit } from './github.js';
import type { Inputs } from './inputs.js';

export async function findPulls(github: Octokit, event: Event): Promise<{ number: number; head?: string }[]> {
  const { owner, repo, pullNumber: number, branch, headRepository } = event;
  if (number !== undefined) {
    const pull = await github.rest.pulls.get({ owner, repo, pull_number: number }).catch(() => undefined);
    return [{ number, head: pull?.data.head.sha }];
  }
  const filter = `${headRepository.split('/')[0] ?? owner}:${branch ?? ''}`;
  const pulls = await github.paginate(github.rest.pulls.list, {
    owner,
    repo,
    state: 'open',
    head: filter,
    per_page: 100,
  });
  // GitHub ignores a filter that it cannot read.
  return pulls
    .filter(
      ({ head }) => head.ref === branch && (head.repo as { full_name: string } | null)?.full_name === headRepository,
    )
    .map((pull) => ({ number: pull.number, head: pull.head.sha }));
}

/** Anyone can paste the marker into a comment, so the author must be a bot, or the token's own user. */
async function findComments(github: Octokit, { owner, repo }: Event, number: number, marker: string) {
  const comments = await github.paginate(github.rest.issues.listComments, {
    owner,
    repo,
    issue_number: number,
    per_page: 100,
  });
  const marked = comments.filter(({ body }) => body?.startsWith(marker));
  const isBot = ({ user }: (typeof marked)[number]): boolean =>
    user?.type === 'Bot' || Boolean(user?.login.endsWith('[bot]'));
  const self = marked.every(isBot) ? undefined : await github.rest.users.getAuthenticated().catch(() => undefined);
  const ours = marked.filter((comment) => (self ? comment.user?.login === self.data.login : isBot(comment)));
  return ours.map(({ id, body = '' }) => ({ id, stamp: readStamp(body) }));
}

/** What a comment's first line says of its writer. */
type Stamp = Partial<Record<'run' | 'commit' | 'attempt' | 'step' | 'setup' | 'failed', string>>;

function readStamp(body: string): Stamp {
  const pairs = body.slice(0, body.indexOf('-->')).matchAll(/(\w+)=(\w*)/g);
  return Object.fromEntries([...pairs].map(([, name = '', value]) => [name, value]));
}

const isFromSibling = (stamp: Stamp, own: Stamp): boolean =>
  stamp.run === own.run && stamp.attempt === own.attempt && stamp.step !== own.step;

/** Two calls of one reusable workflow have one key. Each leaves alone what the other wrote in this run. */
function pickComment<T extends { stamp: Stamp }>(comments: T[], own: Stamp): T | undefined {
  const free = comments.filter(({ stamp }) => !isFromSibling(stamp, own));
  return (
    free.find(({ stamp }) => stamp.step === own.step) ?? free.find(({ stamp }) => stamp.setup === own.setup) ?? free[0]
  );
}

/**
 * Posts or edits this job's one comment on each pull request of the commit. Gives a line for the log. A pull request that
 * `givesUp` something of its base branch gets a comment as a failure does.
 */
export async function postComment(
  { comment, token }: Inputs,
  event: Event,
  markdown: string,
  { failed, givesUp }: Record<'failed' | 'givesUp', boolean>,
): Promise<string> {
  if (event.pullNumber === undefined && !event.branch)
    return 'No comment: this run is not for a pull request or a branch.';
  const github = await connectGitHub(token);
  const { owner, repo, sha, step } = event;
  const run = String(event.trigger?.id ?? event.runId);
  const own: Stamp = {
    run,
    commit: sha,
    attempt: String(event.attempt),
    step,
    setup: comment.setup,
    failed: String(failed),
  };
  const marker = `<!-- inferno-regression ${hashOf(event.isManual ? `${comment.key} manual` : comment.key)} `;
  const body = `${marker}${Object.entries(own)
    .map((pair) => pair.join('='))
    .join(' ')} -->\n${markdown}`;

  const post = async ({ number, head }: { number: number; head?: string }): Promise<string> => {
    const comments = await findComments(github, event, number, marker);
    const earlier = comment.isKeyed ? comments[0] : pickComment(comments, own);
    const stamp = earlier?.stamp ?? {};
    const isStale = head === undefined ? stamp.commit !== sha && Number(stamp.run) > Number(run) : head !== sha;
    if (isStale) return `No comment: pull request ${number} has a newer commit.`;
    if (!failed && stamp.failed === 'true' && isFromSibling(stamp, own))
      return 'No comment: another step with this comment-key failed.';
    if (earlier) await github.rest.issues.updateComment({ owner, repo, comment_id: earlier.id, body });
    else if (failed || givesUp || comment.when === 'always')
      await github.rest.issues.createComment({ owner, repo, issue_number: number, body, ...NO_RETRY });
    else return 'No comment: nothing failed.';
    return `${earlier ? 'Edited the comment' : 'Commented'} on pull request ${number}.`;
  };
  const pulls = await findPulls(github, event);
  // Each try looks for the comment first.
  const pauseAfter = (result: TryResult<string>, tries: number): number | undefined =>
    'thrown' in result && isTransientStatus(statusOf(result.thrown)) && tries < 4 ? 300 * tries : undefined;
  const lines = await Promise.all(pulls.map((pull) => retry(() => post(pull), { pauseAfter })));
  return lines.join('\n') || 'No comment: this branch has no open pull request.';
}

export function explainCommentFailure(thrown: unknown): string {
  const remedy = [401, 403, 404].includes(statusOf(thrown))
    ? 'Give the job "permissions: pull-requests: write", which Dependabot\'s runs need too. The token of a fork\'s run is always read-only: comment from a workflow_run workflow with mode: merge.'
    : 'Check github-token and run the job again, or set comment to never.';
  return `Could not comment on the pull request: ${messageOf(thrown)}\n${remedy} The job summary has the same report.`;
}
