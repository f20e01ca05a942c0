import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { stringify } from 'yaml';

export const root = join(import.meta.dirname, '../..');
export const CLI = join(root, 'dist/cli.js');

let scratch;

/** Vitest's global setup gives the parent folder and removes it; elsewhere it goes on exit. */
export function temporaryFolder() {
  scratch ??= process.env.TEST_SCRATCH;
  if (!scratch) {
    scratch = mkdtempSync(join(tmpdir(), 'inferno-test-'));
    process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
  }
  return realpathSync(mkdtempSync(join(scratch, 'case-')));
}

/** Starts a process that inherits nothing from the machine's CI, proxy, certificate or Inferno settings. */
export function launch(command, args, { cwd, env, stdin = 'ignore', uid } = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(GITHUB_|ACTIONS_|INPUT_|RUNNER_|INFERNO_|FILTER$|NODE_EXTRA_CA_CERTS$)|_proxy$/i.test(name),
  );
  const child = spawn(command, args, {
    cwd,
    uid,
    gid: uid,
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: [stdin, 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '', text: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (chunk) => {
      output[stream] += chunk;
      output.text += chunk;
    });
  }
  return { child, output, ended: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

/** A throw-away checkout. */
export class Project {
  dir = temporaryFolder();

  /** Files by path. An object is written as YAML or JSON, by the file's name. */
  constructor(files = {}, env = {}) {
    this.env = env;
    this.write(files);
  }

  path = (name) => join(this.dir, name);
  read = (name) => readFileSync(this.path(name), 'utf8');
  json = (name) => JSON.parse(this.read(name));

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      const isRaw = typeof content === 'string' || content instanceof Uint8Array;
      const serialize = name.endsWith('.json')
        ? JSON.stringify
        : (value) => stringify(value, { version: '1.1', aliasDuplicateObjects: false });
      writeFileSync(this.path(name), isRaw ? content : serialize(content));
    }
    return this;
  }

  withSamples() {
    const filter = (path) => !/(actual|compared)_results_/.test(path);
    cpSync(join(root, 'execution_scripts'), this.path('execution_scripts'), { recursive: true, filter });
    return this;
  }

  files(pattern = /./) {
    const entries = readdirSync(this.dir, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    return entries
      .map((entry) => relative(this.dir, join(entry.parentPath, entry.name)))
      .filter((name) => pattern.test(name))
      .sort();
  }

  start = (...args) => launch(process.execPath, [CLI, ...args], { cwd: this.dir, env: this.env });
  cli = (...args) => this.start(...args).ended;

  /** `run`, with the report and its first script. */
  async run(...args) {
    const result = await this.cli('run', ...args);
    if (result.code === 1) throw new Error(result.text);
    const report = this.json('inferno-report/report.json');
    const [script] = report.scripts;
    const messages = script?.problems.map(({ message, hint = '' }) => `${message}\n${hint}`).join('\n');
    return { ...result, report, script, messages, outcomes: report.scripts.map(({ outcome }) => outcome) };
  }

  /** Records the expected files from the server in use. */
  async record(...args) {
    const { code, text } = await this.run('--update-expected', ...args);
    if (code !== 0) throw new Error(text);
    return this;
  }
}
