import { describe, expect, it } from 'vitest';
import { startProxy } from '../support/fault-proxy.js';
import { freePort, until } from '../support/http.js';
import { isRunning } from '../support/processes.js';
import { Project, root } from '../support/project.js';
import { CONFIRM, echo, end, offer, SCRIPT, script, slow, start, waiting, WITH_COMMANDS } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();
const named = (scripts) =>
  Object.fromEntries(Object.entries(scripts).map(([name, content]) => [`execution_scripts/${name}.yaml`, content]));

describe('polling', () => {
  it('fetches the tree and the results once, and backs off', async () => {
    const proxy = await forTest(startProxy(inferno.url));
    await inferno.project({ [SCRIPT]: slow(3) }).record('-I', proxy.url);
    expect([proxy.count(/results/), proxy.count(/test_sessions(\/\w+)?$/)]).toEqual([1, 1]);
    expect(proxy.count(/last_test_run/)).toBeLessThan(50);
  });

  it('keeps to a fixed interval', async () => {
    const proxy = await forTest(startProxy(inferno.url));
    await inferno.project({ [SCRIPT]: slow(0.5) }).record('-I', proxy.url, '--poll-interval', '2');
    expect(proxy.count(/last_test_run/)).toBeLessThan(5);
  });
});

describe('concurrency', () => {
  it('overlaps scripts, keeps their logs apart and the order fixed', async () => {
    // Each waits for the other's file, so they pass only side by side.
    const meet = (own, other) => ({
      ...offer('', {
        command: `touch ${own}; until [ -e ${other} ]; do sleep 0.05; done; echo from ${own}; ${CONFIRM}`,
      }),
      wait_group: own,
    });
    const project = inferno.project(
      named({ a_with_commands: meet('a', 'b'), b_with_commands: meet('b', 'a'), c: echo() }),
    );
    const { report, outcomes, stdout } = await project.run(
      '--update-expected',
      '--concurrency',
      '3',
      '--command-timeout',
      '20',
    );
    expect(outcomes).toEqual(['updated', 'updated', 'updated']);
    expect(report.scripts.map(({ path }) => path.at(18))).toEqual(['a', 'b', 'c']);
    expect(
      stdout
        .split('\n== ')
        .slice(1)
        .map((log) => `${log.at(18)}${/\| from (.)/.exec(log)?.[1] ?? ''}`)
        .sort(),
    ).toEqual(['aa', 'bb', 'c']);
  });

  it('never overlaps scripts that wait', async () => {
    const alone = script('sample_waits', [
      start('2'),
      waiting('2.01', {
        command: `mkdir lock && sleep 0.2 && rmdir lock && ${CONFIRM.replace('wait_outputs.confirm_url', 'result_message')}`,
      }),
      end('2'),
    ]);
    const project = inferno.project(
      named({ a_with_commands: alone, b_with_commands: alone, c_with_commands: { ...alone, wait_group: 'own' } }),
    );
    expect((await project.run('--update-expected', '--concurrency', '3')).outcomes).toEqual([
      'updated',
      'updated',
      'updated',
    ]);
  });
});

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

describe('retries', () => {
  it('report a late pass as flaky, with what differed', async () => {
    const steps = [
      { status: 'created', start_run: { runnable: '4', inputs: { text: '@text.txt' } } },
      { status: 'done', last_completed: '4', start_run: { runnable: '3', inputs: { seconds: '0' } } },
      end('3'),
    ];
    const project = await inferno
      .project({ [SCRIPT]: script('sample_results', steps), 'execution_scripts/text.txt': 'right' })
      .record();
    project.write({ 'execution_scripts/text.txt': 'wrong' });
    const proxy = await forTest(
      startProxy(
        inferno.url,
        (call) => void (call.endsWith('/results') && project.write({ 'execution_scripts/text.txt': 'right' })),
      ),
    );
    const { code, script: ran } = await project.run('--retries', '2', '-I', proxy.url);
    expect([code, ran.outcome, ran.earlierAttempts.length]).toEqual([0, 'flaky', 1]);
    expect(ran.earlierAttempts[0].sessions[0].id).not.toBe(ran.sessions[0].id);
    expect(project.read('inferno-report/summary.md')).toMatch(
      /Attempt 1 ended as mismatch[^]*<del>right<\/del><ins>wrong<\/ins>/,
    );
  });

  it('give up on a lasting failure', async () => {
    const { script: ran } = await inferno
      .project({ [WITH_COMMANDS]: offer('', { command: 'false' }) })
      .run('--retries', '2');
    expect([ran.outcome, ran.earlierAttempts.length]).toEqual(['error', 2]);
  });
});

describe('start-command', () => {
  it('starts Inferno, waits for it, keeps its log and ends it', async () => {
    const port = await freePort();
    const server = `import { startSimulator } from '${root}/__tests__/simulator/server.ts'; await startSimulator({ port: ${port} }); console.log('pid', process.pid);`;
    const project = new Project({ [SCRIPT]: echo(), 'server.mts': server });
    const command = `sleep 0.5; cd '${root}' && node --import tsx '${project.path('server.mts')}' & wait`;
    expect(
      (await project.run('--update-expected', '-I', `http://127.0.0.1:${port}`, '--start-command', command)).outcomes,
    ).toEqual(['updated']);
    const [, pid] = /pid (\d+)/.exec(project.read('inferno-report/logs/start-command.log'));
    expect(await until(() => !isRunning(pid), 3000)).toBe(true);
  });

  it('fails at once, with its output, when it dies', async () => {
    const { code, report, outcomes } = await new Project({ [SCRIPT]: echo() }).run(
      '-I',
      'http://127.0.0.1:1',
      '--ready-timeout',
      '3600',
      '--start-command',
      'echo no Redis >&2; exit 4',
    );
    expect([code, outcomes]).toEqual([3, ['error']]);
    expect(report.problems).toMatchObject([
      { message: 'start-command exited with code 4', hint: expect.stringContaining('no Redis') },
    ]);
  });
});
