import { symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runAction } from '../github/runner.js';
import { SERVER, setUpAction } from '../support/acting.js';
import { startProxy } from '../support/fault-proxy.js';
import { Project } from '../support/project.js';
import { CONFIRM, echo, offer, SCRIPT } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();
const setUp = (...more) => setUpAction(inferno, ...more);

describe('the action', () => {
  it('is green on the samples, with a group for each, an artifact and a comment', async () => {
    const { github, act } = await setUp(undefined, {});
    const { code, outputs, commands, summary, warnings } = await act({ 'retention-days': 3 });
    expect([code, warnings]).toEqual([0, []]);
    expect(outputs).toMatchObject({
      conclusion: 'success',
      passed: '9',
      failed: '0',
      'artifact-id': '9001',
      'artifact-url': 'http://github.localhost/example/kit/actions/runs/100/artifacts/9001',
    });
    expect(commands.filter(({ name, data }) => name === 'group' && data.endsWith('.yaml'))).toHaveLength(9);
    expect(summary).toMatch(
      /\| execution_scripts\/server\.yaml \| ✅ passed \| 15 pass, 2 fail \| none \| [\d.]+ s \|/,
    );
    expect(github.comments.map(({ body }) => body.replace(/^.*\n/, ''))).toEqual([summary]);
    expect(Object.keys(github.download(9001))).toEqual(
      expect.arrayContaining(['report.json', 'report.html', 'junit.xml', 'summary.md']),
    );
    expect(github.artifacts[0].expiresAt).toBeDefined();
  });

  it('turns red when the server regresses, and green again once the artifact is accepted', async () => {
    const { github, project, act } = await setUp();
    await act();
    await inferno.regress();
    const red = await act({}, { runId: 101 });
    expect([red.code, red.outputs.conclusion, red.outputs.failed]).toEqual([1, 'failure', '1']);
    expect(red.errors).toMatchObject([
      { file: SERVER, line: '16', title: 'Inferno: regression', data: expect.stringContaining('2.2.10') },
    ]);

    expect(github.comments).toHaveLength(1);
    for (const text of [red.summary, github.comments[0].body]) {
      expect(text).toContain(`| ${SERVER} | ❌ mismatch | 14 pass, 3 fail | 1 regression, 1 drift |`);
      expect(text).toContain(
        '| 🔴 regression | 2.2.10 Patient has birthDate<br><sub>also in parents 2.2, 2, suite</sub> | **pass → fail**<br>',
      );
      expect(text).toContain('version <del>1.0</del><ins>2.0</ins> of');
      expect(text).toContain(
        `gh run download 101 --repo example/kit --name ${github.artifacts[2].name} --dir /tmp/inferno-report-9003\ninferno-regression accept /tmp/inferno-report-9003`,
      );
      expect(text).toContain(red.outputs['artifact-url']);
    }

    const files = github.download(red.outputs['artifact-id']);
    const named = (pattern) => files[Object.keys(files).find((name) => pattern.test(name))];
    expect(named(/^results\/execution_scripts\/server_compared_results_\d{8}_\d{6}\.csv$/)).toContain(
      '-has_birthdate,2.2.10,Compared,true,pass,fail,true,,Patient.birthDate is missing.',
    );
    expect(JSON.parse(named(/^results\/execution_scripts\/server_actual_results_.*\.json$/))).toContainEqual(
      expect.objectContaining({ result: 'fail', test_session_id: red.report.scripts[0].sessions[0].id }),
    );

    project.write({ 'artifact.zip': github.zip(red.outputs['artifact-id']) });
    expect(await project.cli('accept', 'artifact.zip')).toMatchObject({
      code: 0,
      stdout: 'Wrote execution_scripts/server_expected.json\n1 required test stops passing.\n',
    });
    expect((await act({}, { runId: 102 })).code).toBe(0);
    expect(github.comments).toMatchObject([{ body: expect.stringContaining('✅ Inferno: 1 script passed') }]);
  });

  it('fails a script with commands before any session exists, and says how to permit them', async () => {
    const proxy = await forTest(startProxy(inferno.url));
    const { act } = await setUp(new Project({ [SCRIPT]: offer('', { command: CONFIRM }) }), {});
    const { code, summary } = await act({ 'inferno-base-url': proxy.url });
    expect([code, proxy.count(/^POST/)]).toEqual([1, 0]);
    expect(summary).toContain("Put _with_commands in the file's name, or set allow-commands to always");
    expect((await act({ 'allow-commands': 'always', 'update-expected': true })).code).toBe(0);
  });

  it('takes globs with exclusions, a working directory, FILTER and INFERNO_BASE_URL', async () => {
    const project = new Project({
      'kit [1]/execution_scripts/a.yaml': echo(),
      'kit [1]/execution_scripts/b.yaml': echo(),
      'kit [1]/execution_scripts/c.yml': echo(),
    });
    const { act } = await setUp(project, { 'working-directory': 'kit [1]', 'update-expected': true });
    const paths = ({ report }) => report.scripts.map(({ path }) => path.replace('kit [1]/execution_scripts/', ''));
    const all = await act();
    expect([paths(all), all.warnings]).toEqual([
      ['a.yaml', 'b.yaml'],
      [expect.stringContaining('.yml file is passed over')],
    ]);
    expect(paths(await act({ scripts: 'execution_scripts\n!**/a.yaml' }))).toEqual(['b.yaml', 'c.yml']);
    expect(
      paths(await act({ 'inferno-base-url': '' }, { env: { FILTER: '**/b.*', INFERNO_BASE_URL: inferno.url } })),
    ).toEqual(['b.yaml']);
  });

  it.each([
    ['error', 1],
    ['warn', 0],
    ['ignore', 0],
  ])('with no scripts and if-no-scripts %s exits %d', async (choice, exitCode) => {
    const { code, log } = await (await setUp(new Project(), {})).act({ 'if-no-scripts': choice });
    expect([code, log.includes('no scripts match')]).toEqual([exitCode, choice !== 'ignore']);
  });

  it.each([
    [{ 'fail-on': 'sometimes' }, 'fail-on must be one of difference, regression, never'],
    [{ shard: '3/2' }, 'shard must be like 2/4'],
    [{ 'inferno-base-url': 'localhost:4567' }, 'is not a URL for Inferno'],
    [{ 'artifact-name': 'a/b' }, 'artifact-name must be'],
    [{ 'report-dir': 'execution_scripts/..', scripts: SERVER }, 'which is not from an earlier report'],
  ])('stops on the bad input %j', async (inputs, message) => {
    const { act, project } = await setUp();
    project.write({ 'logs/mine.txt': 'mine' });
    const { code, errors, outputs } = await act(inputs);
    expect([code, outputs.conclusion, project.read('logs/mine.txt')]).toEqual([1, 'failure', 'mine']);
    expect(errors[0].data).toContain(message);
  });

  it('annotates the problems that mode check finds, with no server', async () => {
    const { act } = await setUp(
      new Project({ [SCRIPT]: 'sessions: [{ suite: x }]\nsteps:\n  - status: creatd\n    action: END_SCRIPT' }),
      {},
    );
    const { code, errors } = await act({ mode: 'check', 'inferno-base-url': '' });
    expect(code).toBe(1);
    expect(errors).toContainEqual(
      expect.objectContaining({
        file: SCRIPT,
        line: '3',
        col: '13',
        data: 'unknown status "creatd"\nDid you mean created?',
      }),
    );
  });

  it('adds logs to the artifact, but no link', async () => {
    const { github, project, act } = await setUp();
    project.write({ 'log/12:00.log': 'a line' });
    symlinkSync(new Project({ 'outside.log': 'private' }).path('outside.log'), project.path('log/link.log'));
    const { warnings } = await act({ 'artifact-paths': 'log/*.log' });
    expect(Object.entries(github.download(9001)).filter(([name]) => name.startsWith('logs/log/'))).toEqual([
      ['logs/log/12_00.log', 'a line'],
    ]);
    expect(warnings).toEqual([expect.stringContaining('left out log/link.log')]);
  });

  it('warns of a refused upload and comment, with the remedy, and keeps the verdict', async () => {
    const { github, act } = await setUp();
    github.refuse = {
      comments: [403, { message: 'Resource not accessible by integration' }],
      artifacts: [403, { msg: 'insufficient usage' }],
    };
    const green = await act();
    expect([green.code, green.outputs['artifact-id']]).toEqual([0, '']);
    expect(green.warnings).toEqual(
      expect.arrayContaining([
        expect.stringContaining('retention-days'),
        expect.stringContaining('pull-requests: write'),
      ]),
    );
    expect(green.summary).toContain('✅ passed');
    await inferno.regress();
    expect((await act()).code).toBe(1);
  });

  it('finds a free artifact name, unless it was given one', async () => {
    const { github, act } = await setUp();
    for (const inputs of [{}, {}, { 'artifact-name': 'mine' }]) expect((await act(inputs)).warnings).toEqual([]);
    expect((await act({ 'artifact-name': 'mine' })).warnings).toEqual([
      expect.stringContaining('its own artifact-name'),
    ]);
    await act({ 'upload-artifact': false });
    expect(github.artifacts.map(({ type }) => type)).toEqual(Array(3).fill(['application/zip', 'text/html']).flat());
  });
});

describe('the comment', () => {
  it("goes to the branch's open pull request on workflow_dispatch, if there is one", async () => {
    const { github, act } = await setUp();
    github.pulls.push({
      number: 8,
      state: 'open',
      head: { ref: 'feature', sha: 'a1', repo: { full_name: 'fork/kit' } },
    });
    await act({}, { event: 'workflow_dispatch' });
    for (const ref of ['refs/heads/other', 'refs/tags/feature']) {
      expect(await act({ 'comment-key': ref }, { event: 'workflow_dispatch', env: { GITHUB_REF: ref } })).toMatchObject(
        { code: 0, warnings: [] },
      );
    }
    expect(github.comments.map(({ pull }) => pull)).toEqual([7]);
  });

  it('with on-failure appears only when red, and then turns green', async () => {
    const { github, project, act } = await setUp(await inferno.project({ [SCRIPT]: echo() }).record(), {
      comment: 'on-failure',
    });
    await act();
    expect(github.comments).toEqual([]);
    await act({ inputs: 'text: other' });
    expect(github.comments).toMatchObject([{ body: expect.stringContaining('❌') }]);
    await act();
    await runAction(github, project.dir, { comment: 'never', scripts: 'none' });
    expect(github.comments).toMatchObject([{ body: expect.not.stringContaining('❌') }]);
  });

  it("is kept apart for each matrix job, found on a later page, and never a person's", async () => {
    const { github, act } = await setUp();
    await act({}, { matrix: { server: 'a' } });
    const [ours] = github.comments.splice(0);
    const person = { login: 'someone', type: 'User' };
    for (let id = 2; id < 130; id++) github.comments.push({ id, pull: 7, user: person, body: ours.body });
    github.comments.push(ours);
    const before = ours.body;
    await act({}, { matrix: { server: 'a' }, runId: 101 });
    await act({}, { matrix: { server: 'b' }, runId: 101 });
    expect(github.comments.filter(({ body }) => body !== before).map(({ user }) => user.type)).toEqual(['Bot', 'Bot']);
  });

  it('of a newer commit is not overwritten by a slow old run', async () => {
    const { github, act } = await setUp();
    github.pulls[0].head.sha = 'b2';
    await act({}, { sha: 'b2', runId: 101 });
    const { body } = github.comments[0];
    expect((await act({}, { sha: 'a1', runId: 100 })).log).toContain('has a newer commit');
    expect(github.comments).toMatchObject([{ body }]);
  });
});

describe('mode merge', () => {
  const scripts = Object.fromEntries(['a', 'b', 'c'].map((name) => [`execution_scripts/${name}.yaml`, echo()]));

  it("gives the shards one verdict, fails on a missing one, and takes a rerun's latest attempt", async () => {
    const { github, act } = await setUp(await inferno.project(scripts).record(), {});
    const shard = (index, inputs, options) => act({ shard: `${index}/2`, comment: 'never', ...inputs }, options);
    await shard(1);
    expect(await act({ mode: 'merge' })).toMatchObject({
      code: 1,
      summary: expect.stringContaining('shard 2/2 is missing'),
    });

    await shard(2, { inputs: 'text: other' });
    const red = await act({ mode: 'merge' });
    expect([red.code, red.report.scripts.map(({ outcome }) => outcome)]).toEqual([1, ['passed', 'mismatch', 'passed']]);
    expect(github.download(red.outputs['artifact-id'])['expected/execution_scripts/b_expected.json']).toContain(
      'other',
    );

    await shard(2, {}, { attempt: 2 });
    expect((await act({ mode: 'merge' })).outputs).toMatchObject({ conclusion: 'success', passed: '3' });
    expect(github.comments).toMatchObject([{ body: expect.stringContaining('3 scripts passed') }]);
  });

  it("comments on a fork's pull request from workflow_run, with no checkout", async () => {
    const { github, act } = await setUp();
    github.pulls[0].head.repo.full_name = 'fork/kit';
    await act({ comment: 'never' });
    const payload = {
      workflow_run: {
        id: 100,
        head_sha: 'a1',
        head_branch: 'feature',
        head_repository: { full_name: 'fork/kit' },
        pull_requests: [],
      },
    };
    const { code } = await runAction(
      github,
      new Project().dir,
      { mode: 'merge' },
      { event: 'workflow_run', payload, runId: 200, sha: 'main0' },
    );
    expect([code, github.comments]).toMatchObject([0, [{ pull: 7, body: expect.stringContaining('1 script passed') }]]);
  });

  it('fails when there is nothing to merge', async () => {
    expect(await (await setUp()).act({ mode: 'merge', 'fail-on': 'never' })).toMatchObject({
      code: 1,
      summary: expect.stringContaining('no artifact matches'),
    });
  });
});
