import { existsSync, readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { loadScript } from '../check/load.js';
import { byRunnable } from '../comparer/compare.js';
import { resultsText, userKeys } from '../comparer/propose.js';
import { parseResults } from '../inferno/results-file.js';
import { runnableIdOf } from '../inferno/types.js';
import { expectedFilesOf, type Script } from '../script/script.js';
import { suggest } from '../support/nearest.js';
import { collecting, Failure, toProblem, type Problem } from '../support/problem.js';
import { writeAtomically, type Workspace } from '../support/workspace.js';
import { hasNewResults, refusalOf } from '../verdict/acceptance.js';
import type { ScriptReport, SessionReport } from '../verdict/report.js';
import { carryToAlternates } from './accept-alternates.js';
import type { StoredReport } from './stored-report.js';

function select(scripts: readonly ScriptReport[], names: string[], workspace: Workspace): ScriptReport[] {
  if (names.length === 0) return scripts.filter(hasNewResults);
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

/** A new expected file, for a session of a script in the checkout. */
export interface Proposal {
  readonly path: string;
  readonly content: Buffer;
  readonly script: Script;
  readonly session: SessionReport;
}

/** A user may have added keys to the file since the run. */
export function keepingUserKeys(proposed: Buffer, present: Buffer | undefined, name: string): Buffer {
  const { results, layout } = parseResults(proposed, name);
  // A file that does not parse has nothing to keep.
  const before = byRunnable((present && collecting([], () => parseResults(present, name).results)) ?? []);
  const kept = results.map((result) => ({ ...result, ...userKeys(before.get(runnableIdOf(result))) }));
  return isDeepStrictEqual(kept, results) ? proposed : Buffer.from(resultsText(kept, layout));
}

/** Whether a script has results to accept. It throws for those that no baseline may come from. */
export function hasAcceptable(script: ScriptReport): boolean {
  const refusal = hasNewResults(script) && refusalOf(script);
  if (refusal) throw new Failure(refusal.message, { hint: refusal.hint });
  return hasNewResults(script);
}

/** A report may come from a fork, so it can only replace files that the script in this checkout names. */
function proposalsOf(script: ScriptReport, stored: StoredReport, workspace: Workspace): Proposal[] {
  if (!hasAcceptable(script)) return [];
  const local = loadScript(resolve(workspace.root, script.path), workspace).script;
  const hint = 'Run accept in the root of the checkout, on the branch that was tested.';
  if (!local) throw new Failure('refused: this checkout has no such script', { hint });
  const allowed = local.sessions.flatMap(expectedFilesOf).map(({ text }) => text);
  return script.sessions.flatMap((session): Proposal[] => {
    const { expectedFile, proposedFile } = session;
    if (proposedFile === undefined) return [];
    const path = workspace.confine(resolve(workspace.root, expectedFile));
    if (!allowed.includes(path) || !path.endsWith('.json'))
      throw new Failure(`refused: ${expectedFile} is not a .json expected file of this script`, { hint });
    const content = keepingUserKeys(
      stored.read(proposedFile),
      existsSync(path) ? readFileSync(path) : undefined,
      proposedFile,
    );
    return [{ path, content, script: local, session }];
  });
}

/** Puts a report's proposed expected files in place. A script is accepted whole or not at all. */
export function accept(
  stored: StoredReport,
  names: string[],
  workspace: Workspace,
  withAlternates = false,
): { written: string[]; refused: Problem[]; left: Problem[] } {
  const accepted = new Map<string, Buffer>();
  const taken: Proposal[] = [];
  const [refused, left]: [Problem[], Problem[]] = [[], []];
  for (const script of select(stored.report.scripts, names, workspace)) {
    try {
      const proposals = proposalsOf(script, stored, workspace);
      const clash = proposals.find(({ path, content }) => accepted.get(path)?.equals(content) === false);
      if (clash) throw new Failure(`refused: the report has other results for ${workspace.name(clash.path)} as well`);
      for (const { path, content } of proposals) accepted.set(path, content);
      taken.push(...proposals);
    } catch (thrown) {
      refused.push(toProblem(thrown, { file: script.path }));
    }
  }
  // A file that the report has results of its own for gets those.
  for (const proposal of withAlternates ? taken : []) {
    const carried = collecting(refused, () => carryToAlternates(proposal, accepted, workspace, left));
    for (const [path, content] of carried ?? []) accepted.set(path, content);
  }

  const changed = [...accepted].filter(([path, content]) => !existsSync(path) || !readFileSync(path).equals(content));
  for (const [path, content] of changed) writeAtomically(path, content);
  return { written: changed.map(([path]) => workspace.name(path)), refused, left };
}
