import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { workflowFiles } from '../../src/cli/authoring/workflows.js';
import { Options } from '../../src/support/options.js';
import { label, newRun, runCheck, stepOf } from '../github/pull-request.js';
import { pushed } from '../support/acting.js';
import { Project } from '../support/project.js';
import { echo, offer, slow } from '../support/scripts.js';
import { newGitHub, useInferno } from '../support/servers.js';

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

it('the sharded workflow that init writes goes from red to accepted and green, with one comment', async () => {
  const target = { uses: 'our/action@v1', url: inferno.url, kit: ['.'], isKitRepository: true, shards: 2 };
  const workflows = Object.fromEntries(workflowFiles(target, new Options(() => undefined)));
  const waits = offer('', { http_get: '{wait_outputs.confirm_url}' });
  const [github, project] = [
    await newGitHub(),
    new Project({ ...workflows, ...named({ a: waits, b: echo(), c: waits, d: echo() }) }),
  ];
  const { shard, inferno: verdict } = parse(workflows['.github/workflows/inferno-regression.yml']).jobs;
  pushed(github, project, 100);

  const runWorkflow = async (runId) => {
    const ran = [];
    for (const number of shard.strategy.matrix.shard) {
      // The simulator is a remote Inferno, so this is the step for one.
      const given = shard.steps.at(-2).with;
      const inputs = {
        ...given,
        'inferno-base-url': inferno.url,
        scripts: '',
        shard: given.shard.replace('${{ matrix.shard }}', number),
      };
      const { report } = await runCheck(github, inputs, {
        ...newRun(github, runId),
        job: 'shard',
        matrix: { shard: number },
      });
      ran.push(report.scripts.map(({ path }) => path.at(-6)).join(''));
    }
    return { ran, ...(await runCheck(github, verdict.steps[0].with, { ...newRun(github, runId), job: 'inferno' })) };
  };

  expect(await runWorkflow(100)).toMatchObject({ code: 1, ran: ['ab', 'cd'] });
  await label(github, { inputs: stepOf(github, 'inferno-accept.yml', 'labeled') });
  expect((await runWorkflow(101)).code).toBe(0);
  expect(github.comments.filter(({ body }) => !body.includes('Inferno: accepted')).map(({ body }) => body)).toEqual([
    expect.stringContaining('4 scripts passed'),
  ]);
});
