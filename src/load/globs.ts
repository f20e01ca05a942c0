// The files that an entry's `load` names.
import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import { child, inputText, itemsOf, type Node } from '../script/node.js';
import type { Script } from '../script/script.js';
import { Failure } from '../support/problem.js';
import { byText } from '../support/values.js';
import type { Workspace } from '../support/workspace.js';

export interface DataFile {
  readonly path: string;
  /** As reports name it. */
  readonly file: string;
}

/** Globs in their order, and within one by name. One that starts with `!` takes files away. */
export function dataFilesOf(entry: Node, script: Script, workspace: Workspace): DataFile[] {
  const cwd = dirname(script.path);
  const found = new Set<string>();
  for (const node of itemsOf(child(entry, 'load'))) {
    const [, excludes, pattern = ''] = /^(!)?@?(.*)$/s.exec(inputText(node).trim()) ?? [];
    const exact = resolve(cwd, pattern);
    const isFile = statSync(exact, { throwIfNoEntry: false })?.isFile();
    const paths = isFile ? [exact] : pattern ? globSync(pattern, { cwd, absolute: true }) : [];
    if (paths.length === 0 && !excludes)
      throw new Failure(`no file matches ${pattern}`, { ...node.at, hint: "A glob starts in the script's folder." });
    for (const path of paths.sort(byText)) found[excludes ? 'delete' : 'add'](path);
  }
  return [...found].map((path) => ({ path, file: workspace.name(workspace.confine(path)) }));
}
