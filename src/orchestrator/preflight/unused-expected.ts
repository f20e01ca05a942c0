import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expectedFilesOf, isYaml } from '../../script/script.js';
import { warning, type Problem } from '../../support/problem.js';
import { isWithin, type Workspace } from '../../support/workspace.js';
import { parseScriptFile } from '../../script/parse-script.js';

function filesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return path;
    return /^(\.|node_modules$)/.test(entry.name) || existsSync(join(path, 'report.json')) ? [] : filesUnder(path);
  });
}

/** Looks in the scripts' folders, where any script may use a file, selected or not. */
export function unusedExpectedFiles(paths: string[], workspace: Workspace): Problem[] {
  const folders = [...new Set(paths.map(dirname))];
  const files = folders
    .filter((folder) => !folders.some((other) => other !== folder && isWithin(other, folder)))
    .flatMap(filesUnder);
  const used = new Set<string>();
  const unreadable: string[] = [];
  for (const path of files.filter(isYaml)) {
    const { script } = parseScriptFile(path, workspace);
    if (!script?.sessions.length) unreadable.push(path.replace(/\.ya?ml$/i, ''));
    for (const { text } of script?.sessions.flatMap(expectedFilesOf) ?? []) used.add(text);
  }
  return files
    .filter(
      (path) => path.endsWith('expected.json') && !used.has(path) && !unreadable.some((stem) => path.startsWith(stem)),
    )
    .map((path) =>
      warning('no script uses this expected file', {
        file: workspace.name(path),
        hint: 'Delete it, or rename it after its script.',
      }),
    );
}
