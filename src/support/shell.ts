import { spawn } from 'node:child_process';
import type { Readable } from 'node:stream';
import { publicEnvironment } from './environment.js';
import { now, sleep } from './time.js';
import { afterOurEnd } from './watchdog.js';

const LONGEST_LINE = 1024 * 1024;

/** A command starts only once the watchdog knows of it. */
const WHEN_TOLD = 'read -r _ && exec /bin/sh -c "$1" </dev/null';

export interface ShellProcess {
  /** How it failed, or `undefined` after exit code 0. */
  ended: Promise<string | undefined>;
  /** Whether it, or anything it started, still runs. */
  isAlive(): boolean;
  /** Ends it and everything it started. */
  stop(): Promise<void>;
}

function readLines(stream: Readable, onLine: (line: string) => void): () => void {
  let rest = '';
  const flush = (): void => {
    if (rest) onLine(rest);
    rest = '';
  };
  stream.setEncoding('utf8').on('end', flush);
  stream.on('data', (chunk: string) => {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines) onLine(line);
    if (rest.length > LONGEST_LINE) flush();
  });
  return flush;
}

export interface ShellOptions {
  cwd: string;
  env?: Record<string, string>;
  onLine: (line: string) => void;
  /** Takes the lines of standard output, which then do not reach `onLine`. */
  onOutput?: (line: string) => void;
}

/**
 * Runs a command in `/bin/sh`, in a process group of its own, because GitHub's runner signals only our process. The
 * group does not outlive us.
 */
export function startShell(command: string, options: ShellOptions): ShellProcess {
  const child = spawn('/bin/sh', ['-c', WHEN_TOLD, 'sh', command], {
    cwd: options.cwd,
    env: { ...publicEnvironment(), ...options.env },
    detached: true,
  });
  const withdraw = child.pid === undefined ? undefined : afterOurEnd(`kill -s KILL -- -${child.pid}`);
  child.stdin.on('error', () => undefined).end('\n');
  const flushes = [
    readLines(child.stdout, options.onOutput ?? options.onLine),
    readLines(child.stderr, options.onLine),
  ];

  let gone = false;
  const forget = (): void => {
    gone = true;
    process.off('exit', kill);
    withdraw?.();
  };
  const signal = (name: NodeJS.Signals | 0): boolean => {
    try {
      if (!gone && child.pid !== undefined) return process.kill(-child.pid, name);
    } catch {
      // The group is empty, and its id may be given to another.
    }
    forget();
    return false;
  };
  const kill = (): boolean => signal('SIGKILL');
  process.setMaxListeners(0).on('exit', kill);

  const ended = new Promise<string | undefined>((resolve) => {
    child.on('error', (failure) => {
      resolve(`could not start: ${failure.message}`);
    });
    child.on('exit', (code, signalName) => {
      const finish = (): void => {
        clearTimeout(timer);
        for (const flush of flushes) flush();
        resolve(
          code === 0 ? undefined : code === null ? `was ended by ${String(signalName)}` : `exited with code ${code}`,
        );
      };
      // A child left in the background keeps the pipes open.
      const timer = setTimeout(finish, 100);
      child.on('close', finish);
    });
  });

  const stop = async (): Promise<void> => {
    signal('SIGTERM');
    for (const deadline = now() + 1000; signal(0) && now() < deadline;) await sleep(20);
    kill();
    forget();
    await ended;
    child.stdout.destroy();
    child.stderr.destroy();
  };
  return { ended, isAlive: () => signal(0), stop };
}
