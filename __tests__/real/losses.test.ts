// No green check hides a loss.
import { expect, it } from 'vitest';
import { startStage } from '../inferno/stage.js';
import { sendJson, serve } from '../support/http.js';
import { start, end, EXPECTED, oneRun, script, SCRIPT } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';
import { REGRESSION } from '../support/us-core-case.js';

const inferno = useInferno();
const headingOf = (project) => project.read('inferno-report/summary.md').split('\n')[0];

async function staged(parts, { steps, config } = {}) {
  const stage = await forTest(startStage(parts));
  const own = steps ? script('staged', steps(stage.inputs), config) : oneRun('staged', '1', stage.inputs, config);
  const project = inferno.project({ [SCRIPT]: own });
  return { stage, project, run: (...flags) => project.run(...REGRESSION, ...flags) };
}

it('an allow entry ends with the fix, and the run says that it can be deleted', async () => {
  const allow = [{ test: '1.01', results: ['fail'], reason: 'Known.' }];
  const { stage, project, run } = await staged({ 1.01: { fails: 'Broken.' } }, { config: { allow } });
  await project.record();
  stage.parts = {};
  await project.record();
  expect((await run()).messages).toMatch(/no longer applies to 1.01, which the baseline has passing\nDelete the entry/);

  stage.parts = { 1.01: { fails: 'Broken.' } };
  expect(await run()).toMatchObject({ code: 3, outcomes: ['mismatch'] });
});

it.each([
  ['an allow entry excuses that', [{ test: '1', results: ['pass', 'fail'], reason: 'Flaky.' }], []],
  ['fail-on is never', undefined, ['--fail-on', 'never']],
  ['update-expected has made that the baseline', undefined, ['--update-expected']],
])('a green heading says that tests stopped passing, as %s', async (why, allow, flags) => {
  const { stage, project } = await staged({ 1.03: { fails: 'Broken.' } }, { config: { allow } });
  await project.record();
  // The gain beside it must not hide it.
  stage.parts = { 1.01: { fails: 'Broken.' } };
  expect((await project.run(...flags)).code).toBe(0);
  expect(headingOf(project)).toMatch(new RegExp(`^## ⚠️ .*, but 1 required test no longer passes \\(${why}\\)$`));
});

const twice = (inputs) => [
  start('1', inputs),
  { status: 'done', last_completed: '1', start_run: { runnable: '1.01' } },
  end('1.01'),
];

it('a failure that a later run replaced is red, and only warns against a baseline from before findings', async () => {
  const { stage, project, run } = await staged({}, { steps: twice });
  await project.record();
  stage.parts = { 1.01: [{ fails: 'Broken for the first patient.' }, {}] };
  const red = await run();
  expect([red.code, red.stdout]).toEqual([3, expect.stringContaining('New: Run 1 of this test ended as fail.')]);
  expect((await project.cli('execute_script', SCRIPT)).code).toBe(0);

  project.write({ [EXPECTED]: project.json(EXPECTED).map(({ findings, ...result }) => result) });
  const warned = await run();
  expect([warned.code, warned.messages]).toEqual([0, expect.stringContaining('run with --update-expected')]);
  await project.record();
  expect(project.read(EXPECTED)).toContain('Run 1 of this test ended as fail.');
  expect(await run()).toMatchObject({ outcomes: ['passed'], messages: '' });
});

it('a next link that fails under a passing test, and another OAuth error, are each red', async () => {
  const state = { page: 200, error: 'invalid_scope' };
  const server = await forTest(
    serve(({ url }, response) => {
      if (url === '/token') return sendJson(response, 400, { error: state.error });
      const link = [{ relation: 'next', url: `${server.url}/Goal?page=2` }];
      sendJson(response, url.includes('page') ? state.page : 200, { resourceType: 'Bundle', link });
    }),
  );
  const { project, run } = await staged({
    1.01: { requests: [[`${server.url}/Goal?patient=1`], [`${server.url}/Goal?page=2`]] },
    1.02: { requests: [[`${server.url}/token`, {}, 'grant_type=x']], wants: 200 },
    1.03: { requests: [[`${server.url}/Goal?patient=1`]] },
  });
  await project.record();
  Object.assign(state, { page: 404, error: 'invalid_client' });
  const { code, script: report } = await run();
  expect([code, report.sessions[0].differences.map(({ kind, whatIsNew }) => `${kind}: ${whatIsNew}`)]).toEqual([
    3,
    [
      'other-failure: The next link of a search answered 404.',
      'other-failure: An OAuth request was refused with invalid_client.',
    ],
  ]);
});

it('advises accepting a gain only when nothing got worse', async () => {
  const { stage, project, run } = await staged({ 1.01: { fails: 'Broken.' } });
  await project.record();
  stage.parts = {};
  expect((await run()).stdout).toMatch(/Accept these results to hold the gain[^]*If these results are right/);
  stage.parts = { 1.02: { fails: 'Broken.' } };
  const { stdout } = await run();
  expect(stdout + project.read('inferno-report/summary.md')).not.toMatch(/hold the gain|results are right/);
  expect(stdout).toMatch(/To accept these results, though some got worse: .*\n1 required test stops passing/);
});
