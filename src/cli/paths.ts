import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isWithin, Workspace } from '../support/workspace.js';

/** The current folder, and each outside folder that the user named in a pattern. */
export function workspaceFor(workingDirectory: string, patterns: string[], allowed: string[]): Workspace {
  const root = isWithin(process.cwd(), workingDirectory) ? process.cwd() : workingDirectory;
  const named = patterns
    .filter((pattern) => !pattern.startsWith('!'))
    .map((pattern) => {
      const exact = resolve(workingDirectory, pattern);
      const stats = statSync(exact, { throwIfNoEntry: false });
      if (stats) return stats.isDirectory() ? exact : dirname(exact);
      return resolve(workingDirectory, pattern.replace(/[^/]*[*?[{][^]*$/, ''));
    });
  return new Workspace(root, [...allowed, ...named.filter((folder) => !isWithin(root, folder))]);
}
