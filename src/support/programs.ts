import { statSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const pathFolders = (): string[] => (process.env.PATH ?? '').split(delimiter).filter(Boolean);

export function isProgram(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats !== undefined && stats.isFile() && (stats.mode & 0o111) !== 0;
}

export const findProgram = (name: string): string | undefined =>
  pathFolders()
    .map((folder) => join(folder, name))
    .find(isProgram);
