import { join, relative } from 'node:path';
import { UPDATE_BRANCH, type Checkout } from '../../job/baselines/gather-proposals.js';
import { parseScript } from '../../script/parse-script.js';
import { parseResults } from '../../inferno/results-file.js';
import { expectedFilesOf, isYaml } from '../../script/script.js';
import { LIMITS } from '../../support/limits.js';
import { collecting, Failure } from '../../support/problem.js';
import { decodeText } from '../../support/text-file.js';
import type { Branch } from './branch.js';

/** Scripts are only parsed, under a root that does not exist. */
const ROOT = '/the-repository';

const isPlain = (path: string): boolean =>
  path.split('/').every((part) => !/^(\.{0,2}|\.git(hub)?[. ]*)$/i.test(part) && !/[\\\p{Cc}]/u.test(part));

export const branchCheckout = (branch: Branch): Checkout => ({
  async readScript(path) {
    const bytes = isYaml(path) && !path.split('/').includes('..') ? await branch.read(path) : undefined;
    // The expected file of a .yml script has either of two names.
    const names = new Set([path, path.replace(/\.yml$/i, '.yaml')]);
    const scripts = [...names].flatMap((name) =>
      bytes && bytes.length <= LIMITS.scriptBytes
        ? (parseScript(decodeText(bytes, path), join(ROOT, name)).script ?? [])
        : [],
    );
    const [script] = scripts;
    if (!script) throw new Failure('refused: the branch has no such script', { hint: UPDATE_BRANCH });
    const files = scripts.flatMap(({ sessions }) => sessions).flatMap(expectedFilesOf);
    return { script, expectedFiles: files.map(({ text }) => relative(ROOT, text)) };
  },

  async readExpected(path) {
    if (!isPlain(path)) throw new Failure(`refused: ${path} is outside the repository, or under .github or .git`);
    // A script can name any file as its own, so only results are replaced.
    const present = await branch.read(path);
    if (present && !collecting([], () => parseResults(present, path)))
      throw new Failure(`refused: ${path} holds something other than results`);
    return present;
  },
});
