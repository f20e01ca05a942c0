// Accepting on a real git repository, where each check tests the merge commit.
import { describe, expect, it } from 'vitest';
import { runIdsIn } from '../../src/action/accept/runs.js';
import { label, newRun, runCheck, stepOf } from '../github/pull-request.js';
import { runAction } from '../github/runner.js';
import { acceptByComment } from '../support/acting.js';
import { Project, temporaryFolder } from '../support/project.js';
import { echo, EXPECTED, SCRIPT } from '../support/scripts.js';
import { newGitHub, useInferno } from '../support/servers.js';

const inferno = useInferno();
const filesOf = (project) =>
  Object.fromEntries(project.files(/^(?!inferno-report)/).map((name) => [name, project.read(name)]));
const recorded = async (script) => filesOf(await inferno.project({ [SCRIPT]: script }).record());

/** A pull request that changes nothing of ours, into a `main` that has a script and its baseline. */
async function setUp(script = echo()) {
  const github = await newGitHub();
  const { repository } = github;
  repository.push('main', await recorded(script));
  const sha = repository.push('feature', { 'server.c': 'a change' });
  const check = (inputs, { runId = 100, run, ...options } = {}) =>
    runCheck(github, { 'inferno-base-url': inferno.url, ...inputs }, { ...newRun(github, runId, run), ...options });
  const baseline = () => JSON.parse(repository.filesAt(repository.head('feature'))[EXPECTED])[0];
  return { github, repository, sha, check, baseline };
}

it("init's files go from an empty repository to a green check, in one pull request with one label", async () => {
  const [github, project] = [await newGitHub(), inferno.project()];
  await project.cli('init', 'sample_server');
  github.repository.push('feature', filesOf(project));
  const check = (runId, type) =>
    runCheck(github, stepOf(github, 'inferno-regression.yml', type), newRun(github, runId));

  expect((await check(100, 'opened')).code).toBe(1);
  expect(github.comments[0].body).toMatch(/no baseline yet[^]*add the label <code>inferno-accept/);
  expect(github.comments[0].body).not.toContain('is now written');
  expect(() => stepOf(github, 'inferno-regression.yml', 'labeled')).toThrow();

  const { code, log } = await label(github, { inputs: stepOf(github, 'inferno-accept.yml', 'labeled') });
  expect([code, [...github.labels]], log).toEqual([0, []]);
  expect((await check(101, 'synchronize')).code).toBe(0);
  expect(github.comments[0].body).toContain('## ✅');
});

it('the label is taken off but does nothing when whoever set it may not write, and another label is left alone', async () => {
  const { github, repository, sha, check } = await setUp();
  await check({ inputs: 'text: new' });
  expect(await label(github, { login: 'triager' })).toMatchObject({
    code: 1,
    summary: expect.stringContaining('triager may not write'),
  });
  expect((await label(github, { name: 'bug' })).code).toBe(0);
  expect([repository.head('feature'), [...github.labels]]).toEqual([sha, ['bug']]);
});

it.each(['/inferno accept', '/inferno accept 101, 102', '/inferno accept the known failures'])(
  '"%s" takes the runs of two workflows in one commit, and none that a later one replaced',
  async (body) => {
    const { github, repository, check, baseline } = await setUp();
    const sha = repository.push('feature', { 'execution_scripts/b.yaml': JSON.stringify(echo()) });
    await check({ scripts: SCRIPT, inputs: 'text: replaced' });
    await check({ scripts: SCRIPT, inputs: 'text: new' }, { runId: 101 });
    await check({ scripts: '**/b.yaml' }, { runId: 102, run: { workflow_id: 2 } });
    newRun(github, 103, { workflow_id: 3, status: 'in_progress' });

    const { code, outputs, log } = await acceptByComment(github, body);
    expect([code, repository.commitAt(outputs.commit).parents], log).toEqual([0, [sha]]);
    expect([
      baseline().messages[0].message,
      'execution_scripts/b_expected.json' in repository.filesAt(outputs.commit),
    ]).toEqual(['new', true]);
  },
);

it.each([
  ['runs this action', { 'second.yml': '- uses: your-org/inferno-regression@main' }, 1],
  [
    'calls one that does',
    { 'second.yml': 'uses: ./.github/workflows/inner.yml', 'inner.yml': "- uses: 'a/inferno-regression@v1'" },
    1,
  ],
  ['only accepts', { 'second.yml': '- uses: a/inferno-regression@v1\n  with:\n    mode: accept' }, 0],
  ['does other work', { 'second.yml': '- uses: actions/checkout@v5 # not uses: a/inferno-regression@v1' }, 0],
])('while a workflow that %s is still going, the label names it or goes ahead', async (_, workflows, code) => {
  const { github, repository, check } = await setUp();
  const files = Object.entries(workflows).map(([name, text]) => [`.github/workflows/${name}`, text]);
  const sha = repository.push('feature', Object.fromEntries(files));
  await check({ inputs: 'text: new' });
  newRun(github, 101, { workflow_id: 2, name: 'Second', path: '.github/workflows/second.yml', status: 'in_progress' });
  const { summary, ...accepted } = await label(github);
  const isRefused = [summary.includes('run 101 of Second is still going'), repository.head('feature') === sha];
  expect([accepted.code, isRefused]).toEqual([code, [code === 1, code === 1]]);
});

it.each([
  [' 12', [12]],
  [' 12 13, `14`', [12, 13, 14]],
  [' https://github.localhost/a/b/actions/runs/77/job/5', [77]],

  [' 6.1.0 is fine', []],
  [' these, see #41', []],
])('finds the run ids in "/inferno accept%s"', (text, ids) => expect(runIdsIn(text)).toEqual(ids));

it.each([' 3 tests are known to fail', ' 12, thanks'])('does not guess what "/inferno accept%s" means', (text) =>
  expect(() => runIdsIn(text)).toThrow('both numbers and other words'),
);

describe('when the base branch has changed what the run read', () => {
  it.each([
    [
      "the baseline, and the head's already holds the results",
      async () => ({ [EXPECTED]: (await recorded(echo({ text: 'base' })))[EXPECTED] }),
      '',
    ],
    [
      'the baseline, which a commit would conflict with',
      async () => ({ [EXPECTED]: (await recorded(echo({ text: 'base' })))[EXPECTED] }),
      'text: new',
    ],
    ['the script', async () => ({ [SCRIPT]: JSON.stringify(echo({ text: 'base' })) }), ''],
  ])('%s, both kinds of accept say to update the branch, and after that it goes green', async (_, change, inputs) => {
    const { github, repository, sha, check } = await setUp();
    repository.push('main', await change());
    const red = await check({ inputs });
    const advice = expect.stringMatching(/is not as the run read it[^]*Update the branch/);
    expect([red.code, await label(github), repository.head('feature')]).toMatchObject([
      1,
      { code: 1, summary: advice },
      sha,
    ]);
    expect(await repository.checkOut(sha).cli('accept', red.outputs['report-dir'])).toMatchObject({
      code: 3,
      stderr: advice,
    });

    repository.update('feature');
    await check({ inputs }, { runId: 101 });
    expect([(await label(github)).code, (await check({ inputs }, { runId: 102 })).code]).toEqual([0, 0]);
  });
});

describe('matrix jobs that share a baseline', () => {
  async function acceptAfter(texts) {
    const setting = await setUp(echo({}, { normalized_strings: ['/\\d+ ms/'] }));
    for (const [database, text] of Object.entries(texts))
      await setting.check({ inputs: `text: ${text}` }, { job: database, matrix: { database } });
    return { ...setting, accepted: await label(setting.github) };
  }

  it('agree when only noise differs, and each comment names its job', async () => {
    const { github, accepted, baseline } = await acceptAfter({ mysql: 'took 5 ms', sqlite: 'took 71 ms' });
    expect([accepted.code, baseline().messages[0].message], accepted.log).toEqual([0, 'took 5 ms']);
    expect(github.comments[1].body).toMatch(
      /## ❌ Inferno \(database: sqlite\)[^]*From the job Regression \/ inferno \(database: sqlite\)/,
    );
  });

  it.each([
    ['disagree', 'other', /\(database: mysql\) and .*\(database: sqlite\) have other results/],
    ['one matched', 'hello', /matched in .*\(database: sqlite\), but differs in .*\(database: mysql\)/],
  ])('commit nothing, and are named, when they %s', async (_, sqlite, words) => {
    const { accepted, repository, sha } = await acceptAfter({ mysql: 'new', sqlite });
    expect([accepted.code, accepted.summary, repository.head('feature')]).toEqual([
      1,
      expect.stringMatching(words),
      sha,
    ]);
  });
});

describe('the comment offers an accept that can work:', () => {
  it('with an artifact-name and a checkout in a folder', async () => {
    const { github, repository, sha, check, baseline } = await setUp();
    const inputs = { inputs: 'verdict: fail', 'artifact-name': 'conformance', 'working-directory': 'server' };
    const { summary, outputs } = await check(inputs, { path: 'server' });
    expect(summary).toMatch(/run execution_scripts\/a.yaml [^]*label <code>inferno-accept/);
    expect([(await label(github)).code, baseline().result]).toEqual([0, 'fail']);
    expect((await repository.checkOut(sha).cli('accept', outputs['report-dir'])).stdout).toContain(
      `Wrote ${EXPECTED}\n`,
    );
  });

  it.each([
    ['no workflow answers it', { '.github/workflows/ci.yml': 'on: push' }, {}],
    ['the scripts are from another repository', { '.git/config': 'url = http://github.localhost/example/scripts' }, {}],
    ['the run has no pull request', {}, { event: 'push', ref: 'refs/heads/main' }],
  ])('only the CLI when %s', async (_, files, options) => {
    const { dir } = new Project({ [SCRIPT]: echo(), ...files });
    const { summary } = await runAction(await newGitHub(), dir, { 'inferno-base-url': inferno.url }, options);
    expect([/inferno-accept|\/inferno accept/.test(summary), summary.includes('inferno-regression accept')]).toEqual([
      false,
      true,
    ]);
  });
});

it('a green check says what the gate found, and counts tests', async () => {
  const { check } = await setUp(echo({ verdict: 'fail', text: 'No Patient/12' }));
  const { summary, outputs } = await check({ inputs: 'text: No Patient/13', 'fail-on': 'regression' });
  expect(summary.split('\n')[0]).toBe('## ✅ Inferno: No regressions');
  expect(outputs).toMatchObject({
    'tests-total': '1',
    'tests-passed': '0',
    'tests-failed': '1',
    'tests-skipped': '0',
    'tests-worse': '0',
  });
});

describe('merge', () => {
  const mergeAfter = (github) =>
    runAction(
      github,
      temporaryFolder(),
      { mode: 'merge' },
      { event: 'workflow_run', payload: { workflow_run: github.runs[100] }, runId: 900 },
    );

  it('with no fail-on uses regression only if every report did', async () => {
    const { github, check } = await setUp();
    await check({ inputs: 'text: other', 'fail-on': 'regression' });
    expect(await mergeAfter(github)).toMatchObject({ code: 0, report: { failOn: 'regression' } });
    await check({ 'fail-on': 'never' }, { job: 'second', matrix: { second: true } });
    expect(await mergeAfter(github)).toMatchObject({ code: 1, report: { failOn: 'difference' } });
  });

  it('passes over a run that waits for approval', async () => {
    const { github } = await setUp();
    newRun(github, 100, { conclusion: 'action_required' });
    expect([await mergeAfter(github), github.comments]).toMatchObject([
      { code: 0, log: expect.stringContaining('Approve workflows') },
      [],
    ]);
  });
});
