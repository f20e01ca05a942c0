import { existsSync, lstatSync, mkdirSync, readdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseEnv } from 'node:util';
import { publicEnvironment } from '../../support/environment.js';
import { readText } from '../../support/text-file.js';
import { writeAtomically } from '../../support/workspace.js';
import { hasSuites } from './own-code.js';

/** Beside this file in the source, and beside the bundle in `dist/`. */
export const BOOT_FOLDER = fileURLToPath(new URL('boot', import.meta.url));

export const DATABASE = 'data/inferno.db';

/**
 * The database is thrown away, so it need not survive a power cut. A process has one connection: a thread that waits for
 * SQLite's lock stops all of Ruby, the thread that holds the lock too, until its run dies.
 */
const DATABASE_YML = `<%= ENV['APP_ENV'] %>:
  adapter: sqlite
  database: ${DATABASE}
  max_connections: 1
  pool_timeout: 120
  synchronous: 'off'
  temp_store: memory
`;

/** Where g10 looks for the value sets that its users build. */
const TERMINOLOGY = 'resources/terminology';

/** Links each entry of `from` that `to` lacks. Of a folder that both have, it links the entries. */
export function linkInto(to: string, from: string): void {
  for (const name of readdirSync(from)) {
    const [own, theirs] = [join(to, name), join(from, name)];
    if (!existsSync(own)) symlinkSync(theirs, own);
    else if (lstatSync(own).isDirectory() && statSync(theirs).isDirectory()) linkInto(own, theirs);
  }
}

/**
 * Makes the folder that Inferno runs in. A kit's own files are linked into it, so that the database, the copied guides
 * and whatever else Inferno writes stay out of the workspace.
 */
export function makeHome(home: string, folder: string | undefined, workingDirectory: string): void {
  for (const name of ['data/igs', 'tmp', 'log']) mkdirSync(join(home, name), { recursive: true });
  writeAtomically(join(home, 'config/database.yml'), DATABASE_YML);
  writeFileSync(join(home, DATABASE), '');
  if (!folder || !hasSuites(folder)) writeAtomically(join(home, 'lib/kits.rb'), 'InfernoRegression.load_kit_gems\n');

  const terminology = join(workingDirectory, TERMINOLOGY);
  if (existsSync(terminology) && !(folder && existsSync(join(folder, TERMINOLOGY)))) {
    mkdirSync(dirname(join(home, TERMINOLOGY)));
    symlinkSync(terminology, join(home, TERMINOLOGY));
  }
  if (folder) linkInto(home, folder);
}

/** The variables that name a file by a path from the working directory, where Inferno does not run, with its whole path. */
export function absolutePaths(home: string, workingDirectory: string): Record<string, string> {
  const isPath = (value: string): boolean => {
    const path = resolve(workingDirectory, value);
    if (isAbsolute(value) || !existsSync(path) || existsSync(resolve(home, value))) return false;
    // A plain word such as "test" may be a folder's name by chance.
    return value.includes('/') || statSync(path).isFile();
  };
  const entries = Object.entries(publicEnvironment()).flatMap(([name, value]) =>
    value && isPath(value) ? [[name, resolve(workingDirectory, value)] as const] : [],
  );
  return Object.fromEntries(entries);
}

/** The values of a kit's `.env` files, as Inferno would rank them. */
export function dotenvOf(folder: string | undefined): Partial<Record<string, string>> {
  const stage = process.env.APP_ENV ?? 'development';
  const paths = folder
    ? ['.env', `.env.${stage}`, '.env.local', `.env.${stage}.local`].map((name) => join(folder, name))
    : [];
  const entries = paths
    .filter((path) => existsSync(path))
    .flatMap((path) => Object.entries(parseEnv(readText(path, basename(path)))));
  return Object.fromEntries(entries);
}
