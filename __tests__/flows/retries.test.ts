import { describe, expect, it } from 'vitest';
import { startProxy, stuckIn } from '../support/fault-proxy.js';
import { echo, end, offer, SCRIPT, script, WITH_COMMANDS } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();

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

  it('get past a run that stays queued, as its hint says', async () => {
    const project = await inferno.project({ [SCRIPT]: echo() }).record();
    const runWithFirstSessionStuck = async (...flags) => {
      const isStuck = (call) => /last_test_run/.test(call) && proxy.count(/^POST test_sessions$/) === 1;
      const proxy = await forTest(startProxy(inferno.url, (call) => (isStuck(call) ? stuckIn('queued') : undefined)));
      return project.run('-I', proxy.url, '-t', '4', ...flags);
    };
    expect(await runWithFirstSessionStuck()).toMatchObject({
      code: 3,
      messages: expect.stringMatching(/still queued[^]*No worker took the run[^]*set retries/),
    });
    expect(await runWithFirstSessionStuck('--retries', '1')).toMatchObject({ code: 0, outcomes: ['flaky'] });
  });

  it('give up on a lasting failure', async () => {
    const { script: ran } = await inferno
      .project({ [WITH_COMMANDS]: offer('', { command: 'false' }) })
      .run('--retries', '2');
    expect([ran.outcome, ran.earlierAttempts.length]).toEqual(['error', 2]);
  });
});
