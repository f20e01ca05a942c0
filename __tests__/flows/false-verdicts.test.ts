import { describe, expect, it } from 'vitest';
import { runAction } from '../github/runner.js';
import { startProxy, stuckIn } from '../support/fault-proxy.js';
import { Project } from '../support/project.js';
import { echo, end, EXPECTED, oneRun, SCRIPT, script, start } from '../support/scripts.js';
import { forTest, newGitHub, useInferno } from '../support/servers.js';

// Runs that must not pass, and runs that must not fail.

const inferno = useInferno();
const validate = (inputs) => oneRun('sample_tokens', '3', inputs);
const kindsOf = ({ script: { sessions } }) =>
  sessions[0].differences.filter(({ foldedUnder }) => !foldedUnder).map(({ kind }) => kind);

describe('fail-on regression', () => {
  it.each([
    ['faults: 40', 3, 'more-errors'],
    ['ending: skip', 3, 'unjudged'],
    ['faults: 0', 0, 'drift'],
  ])('on a known failure with %s exits %d', async (inputs, code, kind) => {
    const project = await inferno.project({ [SCRIPT]: validate() }).record();
    const result = await project.run('--fail-on', 'regression', '--inputs', inputs);
    expect([result.code, kindsOf(result)]).toEqual([code, [kind]]);
    expect(project.read('inferno-report/summary.md')).toContain(kind);
  });

  it('fails on a failure that an empty expected file does not know, but not on a pass', async () => {
    const project = inferno.project({ [SCRIPT]: validate(), [EXPECTED]: [] });
    const result = await project.run('--fail-on', 'regression');
    expect([result.code, kindsOf(result)]).toEqual([3, ['new-failure']]);
    expect((await project.run('--fail-on', 'regression', '--inputs', '{ ending: pass, faults: 0 }')).code).toBe(0);
  });
});

describe('an error', () => {
  it('that a later run replaced still counts', async () => {
    const again = { status: 'done', last_completed: '3', start_run: { runnable: '3.01', inputs: { ending: 'pass' } } };
    const project = inferno.project({
      [SCRIPT]: script('sample_tokens', [start('3', { ending: 'error' }), again, end('3.01')]),
    });
    expect(await project.run('--update-expected')).toMatchObject({
      outcomes: ['error'],
      messages: expect.stringContaining('told to crash'),
    });
  });

  it.each(['queued', 'running'])('of a worker that leaves a run %s is no known error', async (status) => {
    const proxy = await forTest(
      startProxy(inferno.url, (call) => (/last_test_run/.test(call) ? stuckIn(status) : undefined)),
    );
    const project = inferno.project({ 'execution_scripts/a_error.yaml': echo() });
    const { code, script: ran } = await project.run('-I', proxy.url, '--known-errors', '-t', '0.5', '-p', '0.1');
    expect([code, ran.problems]).toEqual([3, expect.arrayContaining([expect.objectContaining({ cause: 'inferno' })])]);
  });
});

describe('two secrets of one name', () => {
  const tokens = (round) => ({ reader: { access_token: `read-${round}` }, writer: { access_token: `write-${round}` } });

  it('are told apart, and each may rotate', async () => {
    const project = await inferno.project({ [SCRIPT]: oneRun('sample_tokens', '1', tokens('old')) }).record();
    project.write({ [SCRIPT]: oneRun('sample_tokens', '1', tokens('new')) });
    expect((await project.run()).outcomes).toEqual(['passed']);
    expect((await project.run('--inputs', 'role: writer')).outcomes).toEqual(['mismatch']);
  });

  it("still match the first release's placeholder, with a warning", async () => {
    const project = await inferno.project({ [SCRIPT]: oneRun('sample_tokens', '1', tokens('old')) }).record();
    project.write({
      [EXPECTED]: project.read(EXPECTED).replace('<SECRET:reader.access_token>', '<SECRET:access_token>'),
    });
    expect(await project.run()).toMatchObject({
      outcomes: ['passed'],
      messages: expect.stringContaining('any of several'),
    });
  });
});

it('tokens that are large, overwritten or plain reach no output, and their baseline holds', async () => {
  const project = inferno.project({ [SCRIPT]: oneRun('sample_tokens', '2') });
  const { text } = await project.run();
  expect([text, ...project.files().map(project.read)].join('\n').match(/.{0,60}PLANTED.{0,9}/g)).toBeNull();
  expect(project.read(EXPECTED)).toContain('Got <SECRET:');
  expect((await project.run()).outcomes).toEqual(['passed']);
});

describe('a script that the Ruby CLI runs', () => {
  it('with a misspelt credential field fails at once with its name, and check finds it', async () => {
    const project = inferno.project({ [SCRIPT]: oneRun('sample_inputs', '2.01', { login: { client_secrt: 'x' } }) });
    const { outcomes, messages } = await project.run();
    expect([outcomes, messages]).toEqual([['error'], expect.stringMatching(/rejected the run's inputs.*client_secrt/)]);
    expect(await project.cli('check')).toMatchObject({
      code: 3,
      stdout: expect.stringContaining('Did you mean client_secret?'),
    });
  });

  it("gets a preset file's value for the first value of an unset option", async () => {
    const choice = { options: [{ name: 'edition', value: 'basic' }], value: 'for basic' };
    const project = inferno.project({
      [SCRIPT]: oneRun({ suite: 'sample_inputs', preset: 'p.json' }, '1.01'),
      'p.json': { inputs: [{ name: 'line', value: 'fallback', value_for_options: [choice] }] },
    });
    expect((await project.record()).read(EXPECTED)).toContain('line=for basic');
  });

  it('keeps its expected file anywhere under execute_script, and under run with allow-paths', async () => {
    const elsewhere = new Project();
    const project = inferno.project({ [SCRIPT]: echo({}, { expected_results_file: elsewhere.path('e.json') }) });
    await project.cli('execute_script', SCRIPT);
    expect([(await project.cli('execute_script', SCRIPT)).code, elsewhere.files()]).toEqual([0, ['e.json']]);
    expect((await project.run()).outcomes).toEqual(['invalid']);
    expect((await project.run('--allow-paths', elsewhere.dir)).outcomes).toEqual(['passed']);
    const inputs = { 'inferno-base-url': inferno.url, 'allow-paths': elsewhere.dir, 'upload-artifact': false };
    expect((await runAction(await newGitHub(), project.dir, inputs)).code).toBe(0);
  });
});
