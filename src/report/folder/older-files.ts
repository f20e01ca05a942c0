// Each red run leaves two files beside its script. This removes those of the run before, which the report folder had too.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { hashOf } from '../../support/hash.js';
import { collecting } from '../../support/problem.js';
import { userCache } from '../../support/user-cache.js';
import { asRecord } from '../../support/values.js';
import { writeAtomically } from '../../support/workspace.js';

const digestOfFile = (path: string): string | undefined =>
  existsSync(path) ? hashOf(readFileSync(path, 'latin1')) : undefined;

const isTracked = (path: string): boolean =>
  spawnSync('git', ['--literal-pathspecs', 'ls-files', '--error-unmatch', '--', basename(path)], { cwd: dirname(path) })
    .status === 0;

/** A note in the user's cache says which files we wrote last for this `owner`, so that no other file is ever removed. */
export function replaceOlderFiles(owner: string, written: readonly string[]): void {
  const note = userCache('written', `${hashOf(owner)}.json`);
  // With no place for the note, the files only pile up.
  collecting([], () => {
    const older = Object.entries((existsSync(note) && asRecord(readFileSync(note, 'utf8'))) || {});
    for (const [path, digest] of older)
      if (!written.includes(path) && digestOfFile(path) === digest && !isTracked(path)) rmSync(path);
    writeAtomically(note, JSON.stringify(Object.fromEntries(written.map((path) => [path, digestOfFile(path)]))));
  });
}
