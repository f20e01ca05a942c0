import { create } from '@actions/glob';
import type { Glob } from '../support/globs.js';

export const actionGlob: Glob = async (pattern, folder) => {
  // The library roots a relative pattern at the current folder, and escapes that folder's name for us.
  const before = process.cwd();
  process.chdir(folder);
  try {
    const globber = await create(pattern, { followSymbolicLinks: false, matchDirectories: false });
    return await globber.glob();
  } finally {
    process.chdir(before);
  }
};
