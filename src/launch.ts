#!/usr/bin/env node
// Runs a bundle with V8's compiled code from an earlier run, which halves the time to start.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

import { userCache } from './support/user-cache.js';
import { writeAtomically } from './support/workspace.js';

declare const BUNDLE_NAME: string;
/** Of the bundle's text. V8 itself checks only its length. */
declare const BUNDLE_HASH: string;

const filename = join(__dirname, `${BUNDLE_NAME}.cjs`);
const stamp = Buffer.from(BUNDLE_HASH);
const SECONDS_BYTES = 8;

/** Each command runs other code, so each has its own file. */
const command = process.argv[2]?.replace(/\W/g, '').slice(0, 20) ?? '';
const cacheFile = (): string => userCache('code', `${BUNDLE_NAME}-${command}-${process.version}`);

/** The cache only ever saves time, so no fault of it is one of ours. */
function withCache<T>(work: (file: string) => T): T | undefined {
  try {
    return process.env.NODE_DISABLE_COMPILE_CACHE ? undefined : work(cacheFile());
  } catch {
    return undefined;
  }
}

/** The file holds the stamp, how long the run took that made it, and the code. */
function readCache(file: string): { seconds: number; code: Buffer } | undefined {
  const bytes = readFileSync(file);
  if (!bytes.subarray(0, stamp.length).equals(stamp)) return undefined;
  return { seconds: bytes.readDoubleLE(stamp.length), code: bytes.subarray(stamp.length + SECONDS_BYTES) };
}

function writeCache(file: string, code: Buffer): void {
  const seconds = Buffer.alloc(SECONDS_BYTES);
  seconds.writeDoubleLE(process.uptime());
  writeAtomically(file, Buffer.concat([stamp, seconds, code]));
}

// V8 would spend longer optimizing undici's WebAssembly parser than we spend in it, and hold up the exit to finish.
// Compiled code holds only under the flags that it was made with, so they are set first.
setFlagsFromString('--no-wasm-tier-up');
setFlagsFromString('--no-wasm-dynamic-tiering');
// Else a long run would drop the code of its start before that is kept.
setFlagsFromString('--no-flush-bytecode');

const stored = withCache(readCache);
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: stored?.code });
process.once('exit', () => {
  // Only code that ran is compiled, so what `--help` or an early error left gives way to the code of a far longer run.
  const isWorthKeeping = !stored || script.cachedDataRejected || process.uptime() > 2 * stored.seconds;
  if (isWorthKeeping)
    withCache((file) => {
      writeCache(file, script.createCachedData());
    });
});
const start = script.runInThisContext() as (require: NodeJS.Require, url: string) => void;
start(require, pathToFileURL(filename).href);
