// Where in a kit's own code its tests raised, from the worker's log. A file holds that, since under `serve` another process asks.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { frameIn, opensBacktrace, type Frame } from '../../diagnosis/evidence/backtrace.js';
import { tryJson } from '../../support/values.js';
import { isWithin } from '../../support/workspace.js';

export interface RaisedError {
  /** The first frame, which the test's result has too. It is often a library's. */
  readonly origin: Frame;
  /** The first frame in the kit's folder. */
  readonly inKit: Frame;
  readonly time: number;
}

/** Gives a function that takes the worker's lines. The kit's files are in `folder`, and are linked into `home`. */
export function raisedErrorRecorder(file: string, folder: string, home: string): (logLine: string) => void {
  let origin: Frame | undefined;
  return (logLine) => {
    const line = stripVTControlCharacters(logLine).replace(/^\tfrom /, '');
    const frame = frameIn(line);
    if (opensBacktrace(line)) origin = frame;
    const root = frame && [home, folder].find((own) => isWithin(own, frame.file));
    // A kit may keep its gems in its folder.
    if (!origin || !frame || !root || /(?:^|\/)gems\//.test(relative(root, frame.file))) return;
    const inKit = { ...frame, file: join(folder, relative(root, frame.file)) };
    appendFileSync(file, `${JSON.stringify({ origin, inKit, time: Date.now() } satisfies RaisedError)}\n`);
    origin = undefined;
  };
}

export function readRaisedErrors(file: string | undefined): RaisedError[] {
  const lines = file !== undefined && existsSync(file) ? readFileSync(file, 'utf8').split('\n') : [];
  return lines.flatMap((line) => (tryJson(line) as RaisedError | undefined) ?? []);
}
