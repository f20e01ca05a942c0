import { existsSync, readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { loadScript } from '../check/load.js';
import { parseResults } from '../inferno/results-file.js';
import { expectedFilesOf } from '../script/script.js';
import { suggest } from '../support/nearest.js';
import { Failure, isError, toProblem, type Problem } from '../support/problem.js';
import { writeAtomically, type Workspace } from '../support/workspace.js';
import { isPassing, type ScriptReport } from '../verdict/report.js';
import type { StoredReport } from './stored-report.js';

const ACCEPTABLE = ['mismatch', 'no-baseline', 'updated'];

function select(scripts: readonly ScriptReport[], names: string[], workspace: Workspace): ScriptReport[] {
  if (names.length === 0) return scripts.filter((script) => !isPassing(script) || script.outcome === 'updated');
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

/** A report may come from a fork, so it can only replace files that the script in this checkout names. */
function proposalsOf(script: ScriptReport, stored: StoredReport, workspace: Workspace): [string, Buffer][] {
  if (isPassing(script) && script.outcome !== 'updated') return [];
  if (!ACCEPTABLE.includes(script.outcome)) {
    const hint = script.problems.find(isError)?.message;
    throw new Failure(`refused: the script ended as ${script.outcome}, so its results are no baseline`, { hint });
  }
  const local = loadScript(resolve(workspace.root, script.path), workspace).script;
  const hint = 'Run accept in the root of the checkout, on the branch that was tested.';
  if (!local) throw new Failure('refused: this checkout has no such script', { hint });
  const allowed = local.sessions.flatMap(expectedFilesOf).map(({ text }) => text);
  return script.sessions.flatMap(({ expectedFile, proposedFile }): [string, Buffer][] => {
    if (proposedFile === undefined) return [];
    const path = workspace.confine(resolve(workspace.root, expectedFile));
    if (!allowed.includes(path) || !path.endsWith('.json'))
      throw new Failure(`refused: ${expectedFile} is not a .json expected file of this script`, { hint });
    const content = stored.read(proposedFile);
    parseResults(content, proposedFile);
    return [[path, content]];
  });
}

/** Puts a report's proposed expected files in place. A script is accepted whole or not at all. */
export function accept(
  stored: StoredReport,
  names: string[],
  workspace: Workspace,
): { written: string[]; refused: Problem[] } {
  const accepted = new Map<string, Buffer>();
  const refused: Problem[] = [];
  for (const script of select(stored.report.scripts, names, workspace)) {
    try {
      const proposals = proposalsOf(script, stored, workspace);
      const clash = proposals.find(([path, content]) => accepted.get(path)?.equals(content) === false);
      if (clash) throw new Failure(`refused: the report has other results for ${workspace.name(clash[0])} as well`);
      for (const [path, content] of proposals) accepted.set(path, content);
    } catch (thrown) {
      refused.push(toProblem(thrown, { file: script.path }));
    }
  }
  const changed = [...accepted].filter(([path, content]) => !existsSync(path) || !readFileSync(path).equals(content));
  for (const [path, content] of changed) writeAtomically(path, content);
  return { written: changed.map(([path]) => workspace.name(path)), refused };
}
