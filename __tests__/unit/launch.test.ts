import { statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { CLI, launch, Project, temporaryFolder } from '../support/project.js';

/** Runs `check` with a cache of its own. A run says that it took `seconds`, so that no machine's speed counts. */
function withCache() {
  const cache = temporaryFolder();
  const project = new Project({
    'clock.cjs': 'process.uptime = () => Number(process.env.SECONDS_TAKEN);',
  }).withSamples();
  const file = join(cache, `inferno-regression/code/cli-check-${process.version}`);
  const check = async (seconds, ...args) => {
    const env = { XDG_CACHE_HOME: cache, SECONDS_TAKEN: `${seconds}`, NODE_DISABLE_COMPILE_CACHE: '' };
    const words = ['--require', './clock.cjs', CLI, 'check', ...args];
    const { code, text } = await launch(process.execPath, words, { cwd: project.dir, env }).ended;
    expect(code, text).toBe(0);
    return statSync(file);
  };
  return { file, check };
}

it('replaces the code that --help left with that of real work, and then keeps it', async () => {
  const { check } = withCache();
  const afterHelp = await check(0.2, '--help');
  const afterWork = await check(1);
  expect(afterWork.size).toBeGreaterThan(1.5 * afterHelp.size);
  expect((await check(1.9)).mtimeMs).toBe(afterWork.mtimeMs);
  expect((await check(0.2, '--help')).mtimeMs).toBe(afterWork.mtimeMs);
});

it.each([
  ['of another bundle', (file) => writeFileSync(file, 'x'.repeat(200))],
  ['cut within its head', (file) => truncateSync(file, 66)],
  ['cut within its code', (file) => truncateSync(file, 80)],
])('replaces a file that is %s', async (_, damage) => {
  const { file, check } = withCache();
  await check(1, '--help');
  damage(file);
  expect((await check(1, '--help')).size).toBeGreaterThan(100_000);
});
