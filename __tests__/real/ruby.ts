import { join } from 'node:path';
import { inject } from 'vitest';
import { kit } from '../inferno/ruby.js';
import { launch } from '../support/project.js';

export const rubyEnv = () => inject('realInferno').rubyEnv;

/** Runs Inferno's own CLI. Commands that load the suites need the kit as their folder. */
export const rubyCli = (args, cwd = kit) =>
  launch('bundle', ['exec', 'inferno', ...args], { cwd, env: rubyEnv() }).ended;

/** Gives each case to the gem's comparer, in one Ruby process. */
export async function rubyCompare(project, cases) {
  project.write({ 'cases.json': cases });
  const { code, stdout, stderr } = await launch(
    'bundle',
    ['exec', 'ruby', '-W0', join(import.meta.dirname, 'oracle.rb'), project.path('cases.json')],
    { cwd: kit, env: rubyEnv() },
  ).ended;
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

const VOLATILE_KEYS =
  /^(test_run_id|test_session_id|run_id|result_id|index|timestamp|created_at|updated_at|wait_timeout)$/;

/** JSON without its ids and times. The wording of an error is each CLI's own. */
export function steady(text) {
  const plain = text
    .replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, 'UUID')
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)/g, 'TIME');
  const value = JSON.parse(plain, (key, held) => (VOLATILE_KEYS.test(key) || key === 'errors' ? typeof held : held));
  return value.test_suite ? { ...value, id: 'SESSION' } : value;
}
