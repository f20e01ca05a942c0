import { zipSync } from 'fflate';
import { beforeAll, expect, it } from 'vitest';
import { runAction } from '../github/runner.js';
import { startGitHub } from '../github/service.js';
import { acceptByComment, pushed } from '../support/acting.js';
import { Project, temporaryFolder } from '../support/project.js';
import { echo, EXPECTED, SCRIPT } from '../support/scripts.js';
import { newGitHub, useInferno } from '../support/servers.js';

const inferno = useInferno();

/** One red run serves every test: each gets a GitHub of its own with a copy of the artifacts. */
let red;
beforeAll(async () => {
  const github = await startGitHub();
  const project = await inferno.project({ [SCRIPT]: echo(), 'package.json': {} }).record();
  const inputs = { 'inferno-base-url': inferno.url, inputs: 'verdict: fail' };
  const result = await runAction(github, project.dir, inputs, pushed(github, project, 100));
  red = { ...result, github, project };
  await github.stop();
});

async function setUp(files = {}) {
  const github = await newGitHub();
  const project = new Project({
    [SCRIPT]: echo(),
    [EXPECTED]: red.project.read(EXPECTED),
    'package.json': {},
    ...files,
  });
  github.artifacts = red.github.artifacts.map((artifact) => ({ ...artifact }));
  return { github, ...pushed(github, project, 100) };
}

function forge(github, session, files) {
  const report = structuredClone(red.report);
  Object.assign(report.scripts[0].sessions[0], session);
  const all = { ...github.download(9001), 'report.json': JSON.stringify(report), ...files };
  github.artifacts[0].zip = Buffer.from(
    zipSync(Object.fromEntries(Object.entries(all).map(([name, text]) => [name, Buffer.from(text)]))),
  );
}

it('the red comment links the page, which is uploaded unzipped, and says how to accept', () => {
  const page = red.github.artifacts[1];
  expect([page.type, `${page.zip}`.slice(0, 15), `${page.zip}`.includes('href="./')]).toEqual([
    'text/html',
    '<!doctype html>',
    false,
  ]);
  expect(red.summary).toContain(`[Open the report](${red.outputs['report-url']})`);
  expect([red.outputs['report-url'].endsWith(`/${page.id}`), red.summary.includes('`/inferno accept 100`')]).toEqual([
    true,
    true,
  ]);
});

it('commits the proposed file in one commit that lists the changes, and says how to start the check', async () => {
  const { github, sha } = await setUp();
  const { code, outputs, log } = await acceptByComment(github, '/inferno accept 100');
  const { repository } = github;
  const { filesAt } = repository;
  expect([code, repository.head('feature')], log).toEqual([0, outputs.commit]);
  expect(repository.commitAt(outputs.commit)).toMatchObject({
    parents: [sha],
    message: expect.stringMatching(/1 regression\n- 4\.01 .*: pass → fail/),
  });
  expect(filesAt(outputs.commit)).toEqual({
    ...filesAt(sha),
    [EXPECTED]: github.download(9001)[`expected/${EXPECTED}`],
  });
  expect(github.comments).toMatchObject([{ pull: 7, body: expect.stringContaining('Approve workflows to run') }]);
});

it('merge reads the run that run-id names, and passes over the page', async () => {
  const { github } = await setUp();
  const inputs = { mode: 'merge', 'run-id': 100, 'merge-pattern': '*' };
  const { report } = await runAction(github, temporaryFolder(), inputs, { event: 'workflow_dispatch', runId: 900 });
  expect([report.problems, report.scripts.map(({ outcome }) => outcome)]).toEqual([[], ['mismatch']]);
});

const naming = (file) => ({
  files: { [SCRIPT]: echo({}, { expected_results_file: `../${file}` }) },
  change: (github) => forge(github, { expectedFile: file }),
});
const refusing = (status, message) => (github) => (github.repository.beforeUpdate = () => [status, { message }]);
const pushAgain = (github) => github.repository.push('feature', {});

it.each([
  ['someone may not write', { login: 'someone' }],
  ['needs run-id', { body: '/inferno acceptance 100' }],
  ['run 100 is still going', { change: (github) => (github.runs[100].status = 'in_progress') }],
  [
    'run 100 is still going',
    { body: '/inferno accept', change: (github) => (github.runs[100].status = 'in_progress') },
  ],
  [
    'Approve workflows to run',
    { body: '/inferno accept', change: (github) => (github.runs[100].conclusion = 'action_required') },
  ],
  ['no finished run of', { body: '/inferno accept', change: (github) => (github.artifacts = []) }],
  ['has expired', { change: (github) => (github.artifacts[0].hasExpired = true) }],
  [
    "the branch's protection lets push",
    { change: refusing(403, 'Protected branch update failed for refs/heads/feature.') },
  ],
  ["the ruleset's bypass list", { change: refusing(422, 'Repository rule violations found') }],
  ['could not read run 5', { body: '/inferno accept 5' }],
  ['is not of this pull request', { number: 8 }],
  ['tested a fork', { change: (github) => (github.runs[100].head_repository = { full_name: 'fork/kit' }) }],
  ['has moved since that run', { change: pushAgain }],
  ['has moved since that run', { change: (github) => (github.repository.beforeUpdate = () => pushAgain(github)) }],
  [
    'is not a .json expected file of this script',
    { change: (github) => forge(github, { expectedFile: 'other.json' }) },
  ],
  ['under .github', naming('.github/a.json')],
  ['outside the repository', naming('../a.json')],
  ['holds something other than results', naming('package.json')],
  ['not a list of results', { change: (github) => forge(github, {}, { [`expected/${EXPECTED}`]: '{"on": "push"}' }) }],
  ['no artifact matches', { change: (github) => (github.artifacts = []) }],
])(
  'refuses, and commits nothing: %s',
  async (words, { files, change, body = '/inferno accept 100', login, number }) => {
    const { github } = await setUp(files);
    change?.(github);
    const { code, summary } = await acceptByComment(github, body, login, number);
    const { repository } = github;
    expect([code, summary, repository.commitAt(repository.head('feature')).message]).toEqual([
      1,
      expect.stringContaining(words),
      'A push',
    ]);
    expect(github.comments).toHaveLength(login ? 0 : 1);
  },
);
