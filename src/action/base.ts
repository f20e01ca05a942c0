// A pull request's base branch, read through GitHub's API, since the checkout is shallow and has no credentials.
import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { BaseBranch, FileChange } from '../job/base-branch/base-branch.js';
import { readFile } from './accept/branch.js';
import { checkoutOf } from './checkouts.js';
import type { Event } from './event.js';
import { connectGitHub, GITHUB_PATIENCE_MS, statusOf, type Octokit } from './github.js';
import type { Inputs } from './inputs.js';

/**
 * The commit to compare with. A run tests the merge of the head into the base, which may have moved on since the event
 * named it. A workflow that checks out the head itself has only what the base had when the branch left it.
 */
async function baseCommit(github: Octokit, { owner, repo, sha, base }: Event, gitFolder: string): Promise<string> {
  const named = base?.sha ?? '';
  const head = existsSync(join(gitFolder, 'HEAD')) ? readFileSync(join(gitFolder, 'HEAD'), 'utf8').trim() : '';
  if (head === sha || head.startsWith('ref: ')) {
    const basehead = `${named}...${sha}`;
    const { data } = await github.rest.repos.compareCommitsWithBasehead({ owner, repo, basehead, per_page: 1 });
    return data.merge_base_commit.sha;
  }
  const merge = await github.rest.git
    .getCommit({ owner, repo, commit_sha: process.env.GITHUB_SHA ?? '' })
    .catch((thrown: unknown) => {
      if (![404, 422].includes(statusOf(thrown))) throw thrown;
    });
  const [first, second] = merge?.data.parents ?? [];
  return first && second?.sha === sha ? first.sha : named;
}

/** Nothing, unless this run is for a pull request, and `path` lies in a checkout of its repository. */
export function pullRequestBase({ root, token }: Inputs, event: Event, path: string): BaseBranch | undefined {
  const { owner, repo, pullNumber, base } = event;
  const { folder = '', repository = `${owner}/${repo}` } = checkoutOf(root, path) ?? {};
  const isOwn = [`${owner}/${repo}`, event.headRepository].some(
    (name) => name.toLowerCase() === repository.toLowerCase(),
  );
  if (!base || pullNumber === undefined || !isOwn) return undefined;

  let commit: Promise<string> | undefined;
  return {
    name: base.ref,
    patienceMs: GITHUB_PATIENCE_MS,
    mostChanges: 3000,
    async changes() {
      const github = await connectGitHub(token);
      const files = await github.paginate(github.rest.pulls.listFiles, {
        owner,
        repo,
        pull_number: pullNumber,
        per_page: 100,
      });
      return files.map(({ status, filename, previous_filename: previous = filename }): FileChange => ({
        path: status === 'removed' ? undefined : posix.join(folder, filename),
        basePath: status === 'added' || status === 'copied' ? undefined : posix.join(folder, previous),
      }));
    },
    async read(basePath) {
      const github = await connectGitHub(token);
      commit ??= baseCommit(github, event, join(root, folder, '.git'));
      return readFile(github, { owner, repo }, await commit, posix.relative(folder, basePath));
    },
  };
}
