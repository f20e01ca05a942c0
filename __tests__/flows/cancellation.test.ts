import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { startAction } from '../github/runner.js';
import { FAULTS, startProxy } from '../support/fault-proxy.js';
import { until } from '../support/http.js';
import { isRunning } from '../support/processes.js';
import { CONFIRM, echo, offer, SCRIPT, slow, WITH_COMMANDS } from '../support/scripts.js';
import { forTest, newGitHub, useInferno } from '../support/servers.js';

const inferno = useInferno();

/** It ignores the polite signals, and so does its child. */
const STUBBORN = offer('', { command: "trap '' INT TERM; sleep 600 & echo $! > draft; mv draft child.pid; wait" });

/** Signals a process as GitHub's runner does, with the kill that follows. */
function cancel(child, signal) {
  child.kill(signal);
  const timer = setTimeout(() => child.kill('SIGKILL'), 7500);
  child.on('exit', () => clearTimeout(timer));
}

describe('cancellation', () => {
  it.each(['SIGINT', 'SIGTERM'])(
    'on %s cancels the run, ends the command and its child, and reports so far',
    async (signal) => {
      const project = await inferno
        .project({ 'execution_scripts/0.yaml': echo(), 'execution_scripts/z.yaml': echo() })
        .record();
      project.write({ [WITH_COMMANDS]: STUBBORN });
      const github = await newGitHub();
      const { child, finished } = startAction(github, project.dir, {
        'inferno-base-url': inferno.url,
        'fail-on': 'never',
      });
      await until(() => existsSync(project.path('child.pid')));
      cancel(child, signal);

      const { code, report, summary } = await finished;
      expect([code, report.scripts.map(({ outcome }) => outcome)]).toEqual([1, ['passed', 'cancelled', 'cancelled']]);
      expect(summary).toContain('the run was cancelled');
      expect(isRunning(project.read('child.pid'))).toBe(false);
      expect((await inferno.api.lastRun(report.scripts[1].sessions[0].id)).status).toBe('done');
    },
  );

  it('writes the report even when Inferno has stopped answering', async () => {
    const proxy = await forTest(
      startProxy(inferno.url, () => (proxy.runsStarted() > 0 ? FAULTS['no reply'] : undefined)),
    );
    const project = inferno.project({ [SCRIPT]: slow(1) });
    const { child, ended } = project.start('run', '-I', proxy.url);
    await until(() => proxy.count(/last_test_run/) > 1);
    cancel(child, 'SIGINT');
    expect((await ended).code).toBe(3);
    expect(project.json('inferno-report/report.json').scripts).toMatchObject([{ outcome: 'cancelled' }]);
  });

  it('leaves a failed report when it is killed outright', async () => {
    const project = await inferno.project({ [SCRIPT]: slow(1) }).record();
    const { child, output, ended } = project.start('run');
    await until(() => output.text.includes('start_run'));
    child.kill('SIGKILL');
    await ended;
    expect(project.json('inferno-report/report.json').conclusion).toBe('failure');
  });
});

describe('a command', () => {
  it('that hangs is ended at its time limit, with its child', async () => {
    const project = inferno.project({ [WITH_COMMANDS]: STUBBORN });
    expect((await project.run('--command-timeout', '1')).messages).toContain('the limit that command-timeout sets');
    expect(isRunning(project.read('child.pid'))).toBe(false);
  });

  it('may leave a process behind, which ends with the run', async () => {
    const project = await inferno
      .project({ [WITH_COMMANDS]: offer('', { command: `sleep 600 & echo $! > child.pid; ${CONFIRM}` }) })
      .record();
    expect(isRunning(project.read('child.pid'))).toBe(false);
  });
});
