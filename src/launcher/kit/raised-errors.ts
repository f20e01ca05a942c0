// Where in a kit's own code a test, an endpoint or a job raised, from Inferno's logs. A file holds that, since under `serve` another process asks.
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
  /** The exception's own words. */
  readonly message: string;
  /** What raised it, unless that was a test, whose result shows it. */
  readonly source?: 'endpoint' | 'job';
  /** The id of Inferno's session, where the log has it. */
  readonly session?: string;
}

/** `boot/crashes.rb` logs a job's exception, and Inferno logs an endpoint's after the URL. */
function headOf(line: string): Pick<RaisedError, 'message' | 'source' | 'session'> {
  const [, isJob, isEndpoint] = /ERROR -- \S* ?(?:(\[job )|(\[https?:))?/.exec(line) ?? [];
  return {
    message: /\.rb:\d+:in [`'][^']*': (.*)/.exec(line)?.[1] ?? '',
    source: isJob ? 'job' : isEndpoint ? 'endpoint' : undefined,
    session: /\] session=(\S+) /.exec(line)?.[1],
  };
}

/** Gives a function that takes the lines of Inferno's processes. The kit's files are in `folder`, and are linked into `home`. */
export function raisedErrorRecorder(
  file: string,
  folder: string,
  home: string,
): (line: string, component: string) => void {
  /** By component: the exception whose backtrace is being logged. */
  const open = new Map<string, Omit<RaisedError, 'inKit' | 'time'>>();
  return (logLine, component) => {
    const line = stripVTControlCharacters(logLine).replace(/^\tfrom /, '');
    const frame = frameIn(line);
    if (opensBacktrace(line) && frame) open.set(component, { origin: frame, ...headOf(line) });
    else if (opensBacktrace(line)) open.delete(component);

    const [raised, root] = [open.get(component), frame && [home, folder].find((own) => isWithin(own, frame.file))];
    // A kit may keep its gems in its folder.
    if (!raised || !frame || !root || /(?:^|\/)gems\//.test(relative(root, frame.file))) return;
    const inKit = { ...frame, file: join(folder, relative(root, frame.file)) };
    appendFileSync(file, `${JSON.stringify({ ...raised, inKit, time: Date.now() } satisfies RaisedError)}\n`);
    open.delete(component);
  };
}

export function readRaisedErrors(file: string | undefined): RaisedError[] {
  const lines = file !== undefined && existsSync(file) ? readFileSync(file, 'utf8').split('\n') : [];
  return lines.flatMap((line) => (tryJson(line) as RaisedError | undefined) ?? []);
}
