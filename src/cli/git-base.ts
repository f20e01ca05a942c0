// `run --base REF`: the base branch as git has it. Changes that are not committed yet count too.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { BaseBranch, FileChange } from '../job/base-branch/base-branch.js';
import { LIMITS } from '../support/limits.js';
import { Failure, messageOf } from '../support/problem.js';

/** Its status letter, its path, and for a rename its new path. */
const CHANGE = /(?:R\d*\0([^\0]*)|([A-Z]))\0([^\0]*)\0/g;

export function gitBase(ref: string, root: string): BaseBranch {
  async function git(...args: string[]): Promise<Buffer> {
    try {
      return (await promisify(execFile)('git', args, { cwd: root, encoding: 'buffer', maxBuffer: LIMITS.dataBytes }))
        .stdout;
    } catch (thrown) {
      const stderr = (thrown as { stderr?: Buffer }).stderr?.toString().trim();
      throw new Failure(stderr ? `git says: ${stderr}` : messageOf(thrown));
    }
  }
  const line = async (...args: string[]): Promise<string> => (await git(...args)).toString().trim();

  /** Where this branch left the base, so that what the base gained since is not taken for a loss. */
  async function findCommit(): Promise<string> {
    const tip = await line('rev-parse', '--verify', '--end-of-options', `${ref}^{commit}`);
    // A shallow clone may lack that history.
    return line('merge-base', tip, 'HEAD').catch(() => tip);
  }
  let commit: Promise<string> | undefined;

  return {
    name: ref,
    patienceMs: 60_000,
    async changes() {
      const listed = await git(
        'diff',
        '--name-status',
        '--find-renames',
        '--relative',
        '-z',
        await (commit ??= findCommit()),
        '--',
      );
      return [...listed.toString().matchAll(CHANGE)].map(([, renamed, status, path]): FileChange => ({
        path: status === 'D' ? undefined : path,
        basePath: status === 'A' ? undefined : (renamed ?? path),
      }));
    },
    async read(basePath) {
      const name = `${await (commit ??= findCommit())}:./${basePath}`;
      const blob = await line('rev-parse', '--verify', '--quiet', name).catch(() => undefined);
      return blob === undefined ? undefined : git('cat-file', 'blob', blob);
    },
  };
}
