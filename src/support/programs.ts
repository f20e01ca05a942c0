import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { Options } from './options.js';

export const pathFolders = (): string[] => (process.env.PATH ?? '').split(delimiter).filter(Boolean);

/** The PATH may name folders that this user cannot enter. */
export function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export const findProgram = (name: string): string | undefined =>
  pathFolders()
    .map((folder) => join(folder, name))
    .find(isProgram);

const BROWSERS = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'chrome'];
const ON_A_MAC = ['Google Chrome', 'Chromium'].map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`);

export function findBrowser(): string | undefined {
  const named = Options.environment.word('CHROME_PATH');
  if (named) return isProgram(named) ? named : undefined;
  return BROWSERS.map(findProgram).find(Boolean) ?? ON_A_MAC.find(isProgram);
}
