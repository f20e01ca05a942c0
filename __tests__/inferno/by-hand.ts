import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, serve, until } from '../support/http.js';
import { installRuby, kit } from './ruby.js';

/** Starts a kit as Inferno's documentation does: to measure `kit` against, and to restart its web server alone. */
export async function startByHand({ port = 4567, basePath = '', cwd = kit, ruby = installRuby(), more = {} } = {}) {
  await (await serve(() => {}, port)).close(); // fails when the port is taken
  const folder = mkdtempSync(join(tmpdir(), 'inferno-'));

  const redisPort = await freePort();
  const env = {
    ...ruby,
    BASE_PATH: basePath,
    INFERNO_HOST: `http://localhost:${port}`,
    INITIALIZE_VALIDATOR_SESSIONS: 'false',
    REDIS_URL: `redis://127.0.0.1:${redisPort}/0`,
    SAMPLE_DATABASE: join(folder, 'inferno.db'),
    ...more,
  };
  const url = env.INFERNO_HOST + (basePath && `/${basePath}`);
  const logFile = join(folder, 'inferno.log');
  const log = openSync(logFile, 'a');
  const options = { cwd, env: { ...process.env, ...env }, stdio: ['ignore', log, log] };

  const children = new Set();
  const start = (command, ...args) => {
    const child = spawn(command, args, options);
    children.add(child);
    return child;
  };
  const ended = (child) => child.exitCode !== null || child.signalCode !== null;
  const kill = async (child) => {
    children.delete(child);
    if (!ended(child) && child.kill('SIGKILL')) await once(child, 'exit');
  };
  const killAll = () => Promise.all([...children].map(kill));
  process.once('exit', () => {
    void killAll();
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  });

  const startWeb = () => start('bundle', 'exec', 'puma', '-b', `tcp://127.0.0.1:${port}`);
  const workerIsUp = () =>
    execFileSync('redis-cli', ['-p', `${redisPort}`, 'scard', 'processes'], { encoding: 'utf8' }).trim() === '1';
  const answers = async () => {
    if ([...children].some(ended)) throw new Error(`Inferno stopped:\n${readFileSync(logFile, 'utf8').slice(-4000)}`);
    const reply = await fetch(`${url}/api/version`).catch(() => undefined);
    return reply?.ok && workerIsUp();
  };

  let web;
  try {
    start('redis-server', '--bind', '127.0.0.1', '--port', `${redisPort}`, '--save', '', '--dir', folder);
    execFileSync('bundle', ['exec', 'inferno', 'migrate'], { ...options, stdio: 'pipe' });
    web = startWeb();
    start('bundle', 'exec', 'sidekiq', '-r', './worker.rb');
    await until(answers, 120_000, 200);
  } catch (error) {
    await killAll();
    throw error;
  }

  const restartWeb = async () => {
    await kill(web);
    web = startWeb();
    await until(answers, 120_000, 200);
  };
  return { url, env, logFile, restartWeb, stop: killAll };
}
