import { existsSync, lstatSync, mkdirSync, readdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseEnv } from 'node:util';
import { readText } from '../support/text-file.js';
import { writeAtomically } from '../support/workspace.js';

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

/** Links each entry of `from` that `to` lacks. Of a folder that both have, it links the entries. */
function linkInto(to: string, from: string): void {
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
export function makeHome(home: string, folder: string | undefined): void {
  for (const name of ['data/igs', 'tmp', 'log']) mkdirSync(join(home, name), { recursive: true });
  writeAtomically(join(home, 'config/database.yml'), DATABASE_YML);
  writeFileSync(join(home, DATABASE), '');
  if (folder) linkInto(home, folder);
  else writeAtomically(join(home, 'lib/kits.rb'), 'InfernoRegression.load_kit_gems\n');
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
