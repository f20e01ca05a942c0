import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { StoredReport } from '../../report/folder/stored-report.js';
import { passesLostByAccepting } from '../../report/summary/notes.js';
import { parseScriptFile } from '../../script/parse-script.js';
import { expectedFilesOf } from '../../script/script.js';
import { suggest } from '../../support/nearest.js';
import { collecting, Failure, type Problem } from '../../support/problem.js';
import { readBytes } from '../../support/text-file.js';
import { writeAtomically, type Workspace } from '../../support/workspace.js';
import type { ScriptReport } from '../../verdict/report.js';
import { carryToAlternates } from './accept-alternates.js';
import { fromRepositoryRoot, gatherProposals, type Checkout } from './gather-proposals.js';
import { isChange } from './proposal.js';

function select(scripts: readonly ScriptReport[], names: string[], workspace: Workspace): ScriptReport[] {
  if (names.length === 0) return [...scripts];
  return names.flatMap((name) => {
    const exact = scripts.filter(({ path }) => path === workspace.name(resolve(workspace.root, name)));
    const found =
      exact.length > 0
        ? exact
        : scripts.filter(({ path }) => basename(path) === name || basename(path).replace(/\.ya?ml$/, '') === name);
    if (found.length === 0)
      throw new Failure(`the report has no script ${name}`, {
        hint: suggest(
          name,
          scripts.map(({ path }) => path),
        ),
      });
    if (new Set(found.map(({ path }) => path)).size > 1)
      throw new Failure(`several scripts are called ${name}`, { hint: 'Give its path.' });
    return found;
  });
}

const folderCheckout = (workspace: Workspace): Checkout => ({
  readScript(path) {
    const { script } = parseScriptFile(resolve(workspace.root, path), workspace);
    const hint = 'Run accept in the root of the checkout, on the branch that was tested.';
    if (!script) throw new Failure('refused: this checkout has no such script', { hint });
    const expectedFiles = script.sessions.flatMap(expectedFilesOf).map(({ text }) => workspace.name(text));
    return Promise.resolve({ script, expectedFiles });
  },
  readExpected(name) {
    const path = workspace.confine(resolve(workspace.root, name));
    return Promise.resolve(existsSync(path) ? readBytes(path, name) : undefined);
  },
});

/** Puts a report's proposed expected files in place. */
export async function accept(
  stored: StoredReport,
  names: string[],
  workspace: Workspace,
  withAlternates = false,
): Promise<{ written: string[]; price?: string; refused: Problem[]; left: Problem[] }> {
  const scripts = stored.report.scripts.map((report) =>
    existsSync(resolve(workspace.root, report.path)) ? report : fromRepositoryRoot(report),
  );
  const candidates = select(scripts, names, workspace).map((report) => ({ report, stored }));
  const { proposals, refused } = await gatherProposals(candidates, folderCheckout(workspace));

  const changed = new Map(proposals.filter(isChange).map(({ path, text }) => [path, text]));
  const left: Problem[] = [];
  for (const proposal of withAlternates ? proposals : []) {
    // A file that the report has results of its own for gets those.
    const settled = new Set([...proposals.map(({ path }) => path), ...changed.keys()]);
    const carried = collecting(refused, () => carryToAlternates(proposal, settled, workspace, left));
    for (const [path, text] of carried ?? []) changed.set(path, text);
  }

  for (const [path, text] of changed) writeAtomically(resolve(workspace.root, path), text);
  const price = passesLostByAccepting(proposals.filter(isChange).map(({ session }) => session));
  return { written: [...changed.keys()], price, refused, left };
}
