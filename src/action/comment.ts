import type { getOctokit } from '@actions/github';
import { messageOf } from '../support/problem.js';
import type { Event } from './event.js';
import { hashOf, type Inputs } from './inputs.js';

type Octokit = ReturnType<typeof getOctokit>;

async function findPulls(github: Octokit, event: Event): Promise<{ number: number; head?: string }[]> {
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
async function findComment(github: Octokit, { owner, repo }: Event, number: number, marker: string) {
  const comments = await github.paginate(github.rest.issues.listComments, {
    owner,
    repo,
    issue_number: number,
    per_page: 100,
  });
  const marked = comments.filter(({ body }) => body?.startsWith(marker));
  const isBot = ({ user }: (typeof marked)[number]): boolean =>
    user?.type === 'Bot' || Boolean(user?.login.endsWith('[bot]'));
  if (marked.every(isBot)) return marked[0];
  const self = await github.rest.users.getAuthenticated().catch(() => undefined);
  return marked.find((comment) => (self ? comment.user?.login === self.data.login : isBot(comment)));
}

/** Posts or edits this job's one comment on each pull request of the commit. Gives a line for the log. */
export async function postComment(inputs: Inputs, event: Event, markdown: string, failed: boolean): Promise<string> {
  if (event.pullNumber === undefined && !event.branch)
    return 'No comment: this run is not for a pull request or a branch.';
  if (!inputs.token) throw new Error('github-token is empty');
  const github = (await import('@actions/github')).getOctokit(inputs.token);
  const { owner, repo, sha } = event;
  const run = event.triggerId ?? Number(event.runId);
  const marker = `<!-- inferno-regression ${hashOf(inputs.commentKey)} `;
  const body = `${marker}run=${run} commit=${sha} -->\n${markdown}`;

  const post = async ({ number, head }: { number: number; head?: string }): Promise<string> => {
    const earlier = await findComment(github, event, number, marker);
    const [, earlierRun, earlierSha] = /^[^>]*run=(\d+) commit=(\w*)/.exec(earlier?.body ?? '') ?? [];
    const isStale = head === undefined ? earlierSha !== sha && Number(earlierRun) > run : head !== sha;
    if (isStale) return `No comment: pull request ${number} has a newer commit.`;
    if (earlier) await github.rest.issues.updateComment({ owner, repo, comment_id: earlier.id, body });
    else if (failed || inputs.comment === 'always')
      await github.rest.issues.createComment({ owner, repo, issue_number: number, body });
    else return 'No comment: nothing failed.';
    return `${earlier ? 'Edited the comment' : 'Commented'} on pull request ${number}.`;
  };
  const lines = await Promise.all((await findPulls(github, event)).map(post));
  return lines.join('\n') || 'No comment: this branch has no open pull request.';
}

export function explainCommentFailure(thrown: unknown): string {
  const { status = 0 } = thrown as { status?: number };
  const remedy = [401, 403, 404].includes(status)
    ? 'Give the job "permissions: pull-requests: write". The token of a fork\'s or Dependabot\'s run is always read-only: comment from a workflow_run workflow with mode: merge.'
    : 'Check github-token and run the job again, or set comment to never.';
  return `Could not comment on the pull request: ${messageOf(thrown)}\n${remedy} The job summary has the same report.`;
}
