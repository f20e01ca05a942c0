import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { glob } from 'tinyglobby';
import { byText } from './text.js';

/** Gives the absolute paths of the files that one pattern matches. */
export type Glob = (pattern: string, folder: string) => Promise<string[]>;

/** It takes braces and follows links. `dot` includes hidden files, and `expandDirectories` takes all files of a folder. */
export const globWith =
  (options: { dot: boolean; expandDirectories: boolean }): Glob =>
  async (pattern, cwd) =>
    pattern ? glob(pattern, { ...options, cwd, absolute: true }) : [];

/**
 * Absolute paths, in the order of the patterns, and by name within one. A pattern that starts with `!` takes files away,
 * and one that is a file's name is not read as a glob.
 */
export async function matchFiles(
  patterns: readonly string[],
  folder: string,
  glob: Glob,
  onEmpty?: (pattern: string, index: number) => void,
): Promise<string[]> {
  const found = new Set<string>();
  for (const [index, written] of patterns.entries()) {
    const excludes = written.startsWith('!');
    const pattern = excludes ? written.slice(1).trim() : written;
    const exact = resolve(folder, pattern);
    const paths = statSync(exact, { throwIfNoEntry: false })?.isFile() ? [exact] : await glob(pattern, folder);
    if (paths.length === 0 && !excludes) onEmpty?.(pattern, index);
    for (const path of paths.sort(byText)) found[excludes ? 'delete' : 'add'](resolve(path));
  }
  return [...found];
}
