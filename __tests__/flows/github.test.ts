import { describe, expect, it } from 'vitest';
import { startAction } from '../github/runner.js';
import { setUpAction } from '../support/acting.js';
import { until } from '../support/http.js';
import { echo, offer, SCRIPT } from '../support/scripts.js';
import { newGitHub, useInferno } from '../support/servers.js';

// No green check or comment stands for a run that was not green.

const inferno = useInferno();
const RED = { inputs: 'text: other' };
const setUp = async (usual = {}) => setUpAction(inferno, await inferno.project({ [SCRIPT]: echo() }).record(), usual);
const colours = ({ comments }) => comments.map(({ body }) => (body.includes('## ✅') ? 'green' : 'red'));

describe('merge', () => {
  const MERGE = { mode: 'merge', 'merge-pattern': 'mine*', 'artifact-name': '' };

  it.each([
    ['one name', false, () => 'mine'],
    ['one name that GitHub refuses', true, () => 'mine'],
    ['a name for each', false, (attempt) => `mine-${attempt}`],
  ])('takes the last attempt of %s, and the accept command fetches it', async (_, refuses, nameOf) => {
    const { github, project, act } = await setUp({ comment: 'never' });
    github.refusesNamesOfEarlierAttempts = refuses;
    await act({ 'artifact-name': nameOf(1) });
    const { summary } = await act({ 'artifact-name': nameOf(2), ...RED }, { attempt: 2 });
    expect((await act(MERGE, { attempt: 2 })).report.scripts).toMatchObject([{ outcome: 'mismatch' }]);
    const [, id] = /gh api repos\/example\/kit\/actions\/artifacts\/(\d+)\/zip/.exec(summary);
    expect((await project.write({ 'a.zip': github.zip(id) }).cli('accept', 'a.zip')).stdout).toContain('Wrote');
  });

  it('does not pass on checks alone, nor on a shard that was only checked', async () => {
    const { act } = await setUp({ comment: 'never' });
    await act({ mode: 'check', shard: '1/2' });
    await act({ mode: 'check', shard: '2/2' });
    expect(await act({ mode: 'merge' })).toMatchObject({
      code: 1,
      summary: expect.stringContaining('no test was run'),
    });
    await act({ shard: '2/2' });
    expect(await act({ mode: 'merge' })).toMatchObject({ code: 1, summary: expect.stringContaining('1/2 is missing') });
  });

  it("does not pass on an earlier attempt's report when the job ran again", async () => {
    const { github, act } = await setUp({ comment: 'never' });
    await act();
    const job = (attempt, started) => ({
      name: 'inferno',
      run_attempt: attempt,
      runner_name: 'runner of job',
      started_at: started,
      completed_at: null,
    });
    const stale = { code: 1, summary: expect.stringContaining('attempt 2 left no report') };
    const payload = { workflow_run: { id: 100, run_attempt: 2, conclusion: 'cancelled', head_sha: 'a1' } };
    expect(await act({ mode: 'merge' }, { event: 'workflow_run', payload, runId: 200 })).toMatchObject(stale);
    github.jobs = [job(1, '2026-01-01T10:00:00Z'), job(2, '2026-01-01T10:00:00Z')];
    expect((await act({ mode: 'merge' }, { attempt: 2 })).code).toBe(0);
    github.jobs[1] = job(2, '2026-01-01T11:00:00Z');
    expect(await act({ mode: 'merge' }, { attempt: 2 })).toMatchObject(stale);
  });
});

describe('a green comment', () => {
  it.each([
    [{ 'fail-on': 'sometimes' }, 'fail-on must be'],
    [{ comment: 'often' }, 'comment must be'],
    [{ 'inferno-base-url': 'http://127.0.0.1:1', 'ready-timeout': 0.1 }, 'did not answer'],
  ])('turns red when a step fails early: %j', async (inputs, words) => {
    const { github, act } = await setUp({ 'upload-artifact': false });
    await act();
    await act(inputs, { runId: 101 });
    expect([colours(github), github.comments[0].body]).toEqual([['red'], expect.stringContaining(words)]);
  });

  it('turns red when the step is cancelled, even if the upload hangs', async () => {
    const { github, project, act } = await setUp();
    await act();
    github.refuse.artifacts = [503, {}];
    project.write({ [SCRIPT]: offer('', { action: 'WAIT' }) });
    const { child, output, finished } = startAction(github, project.dir, { 'inferno-base-url': inferno.url });
    await until(() => output.text.includes(': WAIT'));
    child.kill('SIGINT');
    await until(() => colours(github)[0] === 'red');
    child.kill('SIGKILL');
    await finished;
    expect(github.comments[0].body).toContain('the run was cancelled');
  });

  it('is written once through a 5xx and a rate limit', async () => {
    const { github, act } = await setUp({ 'upload-artifact': false });
    const limit = [403, { message: 'You have exceeded a secondary rate limit' }, { 'retry-after': '1' }];
    github.hiccups = [{ reply: [502, {}], after: true }, { reply: limit }];
    expect([(await act(RED)).warnings, colours(github), github.hiccups]).toEqual([[], ['red'], []]);
  });

  it('is not written again for a minute after a secondary rate limit that names no time', async () => {
    const github = await newGitHub();
    github.hiccups = [{ reply: [403, { message: 'You have exceeded a secondary rate limit' }] }];
    const inputs = { 'inferno-base-url': inferno.url, 'upload-artifact': false };
    const { child, output, finished } = startAction(github, inferno.project({ [SCRIPT]: echo() }).dir, inputs);
    await until(() => output.text.includes('so we wait 60 s')).finally(() => (child.kill('SIGKILL'), finished));
    expect(github.comments).toEqual([]);
  });

  it("from a manual run does not replace the pull request's", async () => {
    const { github, act } = await setUp({ 'upload-artifact': false });
    await act(RED);
    await act({}, { event: 'workflow_dispatch', runId: 101 });
    expect(colours(github)).toEqual(['red', 'green']);
  });

  it("from one call of a reusable workflow does not replace the other's", async () => {
    const { github, act } = await setUp({ 'upload-artifact': false });
    await act(RED, { job: 'first' });
    await act({}, { job: 'second' });
    await act({}, { job: 'fourth', runId: 101 });
    expect(colours(github)).toEqual(['red', 'green']);
    await act({ ...RED, 'comment-key': 'shared' }, { job: 'first' });
    await act({ 'comment-key': 'shared' }, { job: 'second' });
    expect(colours(github)).toEqual(['red', 'green', 'red']);
  });
});
