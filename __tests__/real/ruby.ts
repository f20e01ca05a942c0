import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect } from 'vitest';
import { kit } from '../inferno/ruby.js';
import { readBody } from '../support/http.js';
import { launch, Project, temporaryFolder } from '../support/project.js';
import { realInferno } from '../support/servers.js';

export const rubyEnv = () => realInferno().rubyEnv;

let loading;

async function loadRubyCli() {
  const socket = join(temporaryFolder(), 'socket');
  const { child, output, ended } = launch('ruby', [join(import.meta.dirname, 'cli_server.rb'), socket], {
    cwd: kit,
    env: rubyEnv(),
    stdin: 'pipe',
  });
  await Promise.race([once(child.stdout, 'data'), ended]);
  expect(output.stdout, output.text).toBe('ready\n');
  return socket;
}

/** Runs Inferno's own CLI. Commands that load the suites need the kit as their folder. */
export async function rubyCli(args, cwd = kit) {
  const connection = connect(await (loading ??= loadRubyCli()));
  const output = new Project();
  connection.write(`${JSON.stringify({ args, cwd, stdout: output.path('out'), stderr: output.path('err') })}\n`);
  const code = parseInt(await readBody(connection));
  const [stdout, stderr] = [output.read('out'), output.read('err')];
  return { code, stdout, stderr, text: stdout + stderr };
}

/** Runs a Ruby file of this folder with the kit's gems, and gives the JSON that it prints. */
export async function runRuby(name, ...args) {
  const words = ['exec', 'ruby', '-W0', join(import.meta.dirname, name), ...args];
  const { code, stdout, stderr } = await launch('bundle', words, { cwd: kit, env: rubyEnv() }).ended;
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** Gives each case to the gem's comparer, in one Ruby process. */
export const rubyCompare = (project, cases) =>
  runRuby('oracle.rb', project.write({ 'cases.json': cases }).path('cases.json'));

const VOLATILE_KEYS =
  /^(test_run_id|test_session_id|run_id|result_id|index|timestamp|created_at|updated_at|wait_timeout)$/;

/** JSON without its ids and times. The wording of an error is each CLI's own. */
export function steady(text) {
  const plain = text
    .replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, 'UUID')
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)/g, 'TIME');
  const value = JSON.parse(plain, (key, field) => (VOLATILE_KEYS.test(key) || key === 'errors' ? typeof field : field));
  return value.test_suite ? { ...value, id: 'SESSION' } : value;
}
