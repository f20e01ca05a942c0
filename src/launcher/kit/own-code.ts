// The code of a kit that lies in a folder.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { glob } from 'tinyglobby';
import { hashOf } from '../../support/hash.js';
import type { KitSettings } from './settings.js';

const namesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder) : []);

/** Without them, a folder only names the kits to load in its Gemfile. */
export const hasSuites = (folder: string): boolean => namesIn(join(folder, 'lib')).some((name) => name.endsWith('.rb'));

const textsOf = (folder: string, pattern: RegExp): string[] =>
  namesIn(folder)
    .filter((name) => pattern.test(name))
    .map((name) => readFileSync(join(folder, name), 'utf8'));

/** The files that say which gems it has. */
const gemFilesOf = (folder: string): string[] => textsOf(folder, /^Gemfile(?:\.lock)?$|\.gemspec$/);

/** Whether the job is a test kit's own, where the tests are what changes, and not a server team's. */
export function isKitRepository(kit: KitSettings | undefined, workingDirectory: string): boolean {
  if (kit) return kit.folder !== undefined && hasSuites(kit.folder);
  return hasSuites(workingDirectory) && gemFilesOf(workingDirectory).some((text) => text.includes('inferno_core'));
}

/** Each changes when the files behind it do. */
export interface Fingerprint {
  readonly code: string;
  readonly gems: string;
}

const LOADED = ['lib/**', 'config/**', 'resources/**', '.env*', '**/*.{rb,ru}'];
const NOT_LOADED = ['.git', 'node_modules', 'vendor', 'tmp', 'data', 'spec', 'execution_scripts'].map(
  (name) => `${name}/**`,
);

/** The folders of the gems that its Gemfile or its lock file takes from a `path:`. */
function pathGemsOf(folder: string): string[] {
  const named = gemFilesOf(folder).flatMap((text) => [
    ...text.matchAll(/(?:\bpath:|:path *=>|^path) *['"]([^'"]+)|^PATH\s+remote: (.+)/gm),
  ]);
  return named.map(([, inGemfile, inLock]) => resolve(folder, inGemfile ?? inLock ?? ''));
}

export async function fingerprintOf(folder: string): Promise<Fingerprint> {
  const folders = [...new Set([folder, ...pathGemsOf(folder)])].filter((own) => existsSync(own));
  const found = await Promise.all(
    folders.map((cwd) => glob(LOADED, { cwd, dot: true, absolute: true, ignore: NOT_LOADED })),
  );
  const stamps = [...new Set(found.flat())].sort().map((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    return [path, stats?.size, stats?.mtimeMs];
  });
  // Bundler touches a lock file that it does not change.
  return { code: hashOf(JSON.stringify(stamps)), gems: hashOf(JSON.stringify(gemFilesOf(folder))) };
}
