import { spawn } from 'node:child_process';
import type { Readable } from 'node:stream';
import { publicEnvironment } from './environment.js';
import { now, sleep } from './time.js';

const LONGEST_LINE = 1024 * 1024;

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
  /** Given this, the command ends with us even if we are killed outright, and this is run first. */
  ifOrphaned?: string;
}

/** A watcher reads a pipe that closes only when our process is gone. */
const watched = (command: string, ifOrphaned: string): string =>
  `exec 3<&0 </dev/null; (read -r _ <&3; ${ifOrphaned}; kill -KILL 0) >/dev/null 2>&1 & exec ${command} 3<&-`;

/** Runs a command in `/bin/sh`, in a process group of its own, because GitHub's runner signals only our process. */
export function startShell(command: string, options: ShellOptions): ShellProcess {
  const { cwd, ifOrphaned } = options;
  const usual = { cwd, env: { ...publicEnvironment(), ...options.env }, detached: true };
  const child = ifOrphaned
    ? spawn('/bin/sh', ['-c', watched(command, ifOrphaned)], usual)
    : spawn('/bin/sh', ['-c', command], { ...usual, stdio: ['ignore', 'pipe', 'pipe'] });
  const flushes = [child.stdout, child.stderr].map((stream) => readLines(stream, options.onLine));

  let gone = false;
  const signal = (name: NodeJS.Signals | 0): boolean => {
    try {
      if (!gone && child.pid !== undefined) return process.kill(-child.pid, name);
    } catch {
      // The group is empty, and its id may be given to another.
    }
    gone = true;
    process.off('exit', kill);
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
    // A watcher that has ended stays in the group until somebody reaps it.
    const lingers = (): boolean => (ifOrphaned ? (child.exitCode ?? child.signalCode) === null : signal(0));
    for (const deadline = now() + 1000; lingers() && now() < deadline;) await sleep(20);
    kill();
    gone = true;
    process.off('exit', kill);
    await ended;
    child.stdout.destroy();
    child.stderr.destroy();
  };
  return { ended, isAlive: () => signal(0), stop };
}
