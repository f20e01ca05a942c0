import { describe, expect, it } from 'vitest';
import { echo, slow } from '../support/scripts.js';
import { useInferno } from '../support/servers.js';

const inferno = useInferno();
const named = (scripts) =>
  Object.fromEntries(Object.entries(scripts).map(([name, content]) => [`execution_scripts/${name}.yaml`, content]));

describe('shards', () => {
  it('merge into one report, which fails when they are incomplete or disagree', async () => {
    const project = await inferno.project(named({ a: echo(), b: echo(), c: echo(), d: echo() })).record();
    const timings = project.json('inferno-report/report.json');
    timings.scripts.forEach((ran, index) => (ran.durationMs = index === 3 ? 9000 : 10));
    project.write({ 'timings.json': timings });
    const shard = (folder, ...args) => project.cli('run', '--report-dir', folder, '--shard', ...args);
    await Promise.all([
      shard('one', '1/2', '--shard-timings', 'timings.json'),
      shard('two', '2/2', '--shard-timings', 'timings.json'),
      shard('odd', '2/2'),
    ]);

    expect(project.json('one/report.json').scripts.map(({ path }) => path)).toEqual(['execution_scripts/d.yaml']);
    expect(await project.cli('merge', 'two', 'one')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('4 scripts passed'),
    });
    expect(project.files(/^inferno-report\/logs/)).toHaveLength(4);
    for (const [folders, message] of [
      [['one'], 'shard 2/2 is missing'],
      [['one', 'odd'], 'did not run each of the 4 scripts once'],
      [['one', 'two', 'two'], 'is there 2 times'],
      [['one', 'two', 'none'], 'none does not exist'],
    ]) {
      expect(await project.cli('merge', ...folders)).toMatchObject({
        code: 3,
        stdout: expect.stringContaining(message),
      });
    }
    expect((await project.cli('merge', 'one', 'two', '--report-dir', 'one')).code).toBe(1);
  });
});

describe('merged warnings', () => {
  it('call an input unused only when no shard used it', async () => {
    const project = await inferno.project(named({ a: echo(), b: slow(0) })).record();
    for (const index of [1, 2])
      await project.cli('run', '--shard', `${index}/2`, '--report-dir', `${index}`, '--inputs', 'text: hello\ntxet: x');
    await project.cli('merge', '1', '2');
    expect(project.json('inferno-report/report.json').problems).toMatchObject([
      { message: 'no run used "txet" from inputs' },
    ]);
  });
});
