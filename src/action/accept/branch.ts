import { Failure, messageOf } from '../../support/problem.js';
import { statusOf, type Octokit } from '../github.js';

/** `undefined` when there is no such file. For a link it gives the target's name, as git stores it. */
export async function readFile(
  github: Octokit,
  where: Record<'owner' | 'repo', string>,
  sha: string,
  path: string,
): Promise<Buffer | undefined> {
  const { repos, git } = github.rest;
  const found = await repos.getContent({ ...where, path, ref: sha }).catch((thrown: unknown) => {
    if (statusOf(thrown) !== 404) throw thrown;
  });
  if (!found) return undefined;

  const { data } = found;
  if (Array.isArray(data) || data.type !== 'file' || data.path !== path)
    throw new Failure(`refused: ${path} is not a regular file`);
  // The contents API leaves out the text of a file over 1 MB.
  const blob = await git.getBlob({ ...where, file_sha: data.sha });
  return Buffer.from(blob.data.content, 'base64');
}

/** A pull request's branch at one commit, read and written through GitHub's API, with no checkout. */
export class Branch {
  constructor(
    private readonly github: Octokit,
    private readonly where: { owner: string; repo: string },
    readonly name: string,
    readonly sha: string,
  ) {}

  private moved(): Failure {
    return new Failure(`refused: the branch ${this.name} has moved since that run`, {
      hint: 'Accept the run of its latest commit.',
    });
  }

  private explainRefusal(thrown: unknown): unknown {
    const words = messageOf(thrown);
    const byHand = "Or accept with the CLI, as the run's summary shows, and push that yourself.";
    if (/fast.forward/i.test(words)) return this.moved();
    if (/protected branch/i.test(words))
      return new Failure(`the branch ${this.name} is protected: ${words}`, {
        hint: `Give github-token the token of an app that the branch's protection lets push. ${byHand}`,
      });
    if (statusOf(thrown) === 422 && /rule/i.test(words))
      return new Failure(`a ruleset refuses the commit to ${this.name}: ${words}`, {
        hint: `Give github-token the token of an app on the ruleset's bypass list. ${byHand}`,
      });
    return thrown;
  }

  async checkUnmoved(): Promise<void> {
    const { data } = await this.github.rest.git.getRef({ ...this.where, ref: `heads/${this.name}` });
    if (data.object.sha !== this.sha) throw this.moved();
  }

  read(path: string): Promise<Buffer | undefined> {
    return readFile(this.github, this.where, this.sha, path);
  }

  /** One commit on top of `sha`. It is never forced, so a push in the meantime makes it fail. */
  async commit(files: ReadonlyMap<string, string>, message: string): Promise<string> {
    const { git } = this.github.rest;
    const { where, sha } = this;
    const tree = [...files].map(([path, content]) => ({ path, content, mode: '100644', type: 'blob' }) as const);

    const parent = await git.getCommit({ ...where, commit_sha: sha });
    const made = await git.createTree({ ...where, base_tree: parent.data.tree.sha, tree });
    const { data } = await git.createCommit({ ...where, message, tree: made.data.sha, parents: [sha] });
    await git
      .updateRef({ ...where, ref: `heads/${this.name}`, sha: data.sha, force: false })
      .catch((thrown: unknown) => {
        throw this.explainRefusal(thrown);
      });
    return data.sha;
  }
}
