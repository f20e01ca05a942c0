// A process that outlives us for a moment, to end what we started even when we are killed outright.
import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { publicEnvironment } from './environment.js';

/** Its input closes only when our process is gone. Each line replaces the one before. */
const SOURCE = 'while IFS= read -r line; do last=$line; done; eval "$last"';

const commands = new Set<string>();
let input: Socket | undefined;

function startWatchdog(): Socket {
  const child = spawn('/bin/sh', ['-c', SOURCE], {
    cwd: '/',
    env: publicEnvironment(),
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  child.on('error', () => undefined).unref();
  return (child.stdin as Socket).on('error', () => undefined).unref();
}

const update = (): boolean => (input ??= startWatchdog()).write(`${[...commands].join('; ')}\n`);

/** Has a shell command of one line run when our process is gone. Gives the function that withdraws it. */
export function afterOurEnd(command: string): () => void {
  commands.add(command);
  update();
  return () => void (commands.delete(command) && update());
}
