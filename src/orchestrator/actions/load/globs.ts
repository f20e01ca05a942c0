// The files that an entry's `load` names.
import { dirname, relative, resolve } from 'node:path';
import { child, inputText, itemsOf, type Node } from '../../../script/node.js';
import type { Script } from '../../../script/script.js';
import { globWith, matchFiles } from '../../../support/globs.js';
import { Failure } from '../../../support/problem.js';
import type { Workspace } from '../../../support/workspace.js';

export interface DataFile {
  readonly path: string;
  /** As reports name it. */
  readonly file: string;
}

const globFiles = globWith({ dot: false, expandDirectories: true });

export async function dataFilesOf(entry: Node, script: Script, workspace: Workspace): Promise<DataFile[]> {
  const nodes = itemsOf(child(entry, 'load'));
  // Other keys name a file with an @, so people write one here too.
  const patterns = nodes.map((node) =>
    inputText(node)
      .trim()
      .replace(/^(!?)@/, '$1'),
  );
  const folder = dirname(script.path);
  const paths = await matchFiles(patterns, folder, globFiles, (pattern, index) => {
    const fromRoot = relative(folder, resolve(workspace.root, pattern));
    const otherwise = ` If you meant the working directory, where commands run, write "${fromRoot}".`;
    const hint = `A glob starts in the script's folder.${fromRoot === pattern ? '' : otherwise}`;
    throw new Failure(`no file matches ${pattern}`, { ...nodes[index]?.at, hint });
  });
  return paths.map((path) => ({ path, file: workspace.name(workspace.confine(path)) }));
}
