// What the files of a `load` entry hold. The check before a run reads them, and the load then takes what that has read.
import type { Node } from '../../../script/node.js';
import type { Script } from '../../../script/script.js';
import type { Disposables } from '../../../support/disposables.js';
import { toProblem, type Problem } from '../../../support/problem.js';
import type { Context } from '../../context.js';
import { dataFilesOf } from './globs.js';
import { loadOptionsOf, writesIn } from './read-writes.js';
import { Spool } from './spool.js';
import { StringPool } from './string-pool.js';
import type { Write } from './writes.js';

const MOST_FAULTS = 20;

export interface LoadData {
  readonly fileCount: number;
  readonly writes: readonly Write[];
  /** Has the text of each write. Whoever uses the data last closes it. */
  readonly spool: Spool;
  /** The first of each file. With any, nothing may be sent. */
  readonly faults: readonly Problem[];
  readonly warnings: readonly Problem[];
}

export async function readLoadData(entry: Node, script: Script, { workspace, signal }: Context): Promise<LoadData> {
  const [faults, warnings, writes]: [Problem[], Problem[], Write[]] = [[], [], []];
  const files = await dataFilesOf(entry, script, workspace).catch((thrown: unknown) => {
    faults.push(toProblem(thrown, entry.at));
    return [];
  });
  const [spool, pool] = [new Spool(), new StringPool()];
  for (const data of files) {
    if (faults.length >= MOST_FAULTS) break;
    try {
      for await (const { write, text } of writesIn(data, loadOptionsOf(entry), pool, (problem) =>
        warnings.push(problem),
      )) {
        if (signal.aborted) break;
        spool.add(write, text);
        writes.push(write);
      }
    } catch (thrown) {
      faults.push(toProblem(thrown, { file: data.file }));
    }
  }
  return { fileCount: files.length, writes, spool, faults, warnings };
}

/** By entry: what a check has read, and no load has taken yet. */
export function dataReadAhead(perRun: Disposables): Map<Node, LoadData> {
  const byEntry = new Map<Node, LoadData>();
  perRun.atEnd(() => {
    for (const { spool } of byEntry.values()) spool.close();
    return Promise.resolve();
  });
  return byEntry;
}

/** An entry after a command, or in a script that is run again, has not been read ahead. */
export async function takeLoadData(entry: Node, script: Script, context: Context): Promise<LoadData> {
  const readAhead = context.perRun.of(dataReadAhead);
  const data = readAhead.get(entry) ?? (await readLoadData(entry, script, context));
  readAhead.delete(entry);
  return data;
}
