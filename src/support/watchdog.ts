// A process that outlives us for a moment, to end what we started even when we are killed outright.
import { spawn } from 'node:child_process';
import { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { publicEnvironment } from './environment.js';

/** Its input closes only when our process is gone. Each line replaces the one before. */
const SOURCE = 'while IFS= read -r line; do last=$line; done; eval "$last"';

const commands = new Set<string>();
let input: Writable | undefined;

function startWatchdog(): Writable {
  const child = spawn('/bin/sh', ['-c', SOURCE], {
    cwd: '/',
    env: publicEnvironment(),
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  child.on('error', () => undefined).unref();
  if (child.stdin instanceof Socket) child.stdin.unref();
  return child.stdin.on('error', () => undefined);
}

const update = (): boolean => (input ??= startWatchdog()).write(`${[...commands].join('; ')}\n`);

/** Has a shell command of one line run when our process is gone. Gives the function that withdraws it. */
export function afterOurEnd(command: string): () => void {
  commands.add(command);
  update();
  return () => {
    if (commands.delete(command)) update();
  };
}
