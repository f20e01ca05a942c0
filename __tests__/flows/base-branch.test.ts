// What a pull request gives up against its base branch, on a real git repository.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { label, newRun, runCheck } from '../github/pull-request.js';
import { runAction } from '../github/runner.js';
import { setRegressed } from '../inferno/fhir-server.js';
import { acceptByComment } from '../support/acting.js';
import { paste } from '../support/advice.js';
import { root, temporaryFolder } from '../support/project.js';
import { echo, EXPECTED, oneRun, SCRIPT } from '../support/scripts.js';
import { newGitHub, useInferno } from '../support/servers.js';

const inferno = useInferno();
const TITLE = '### Baseline changes';
const sectionOf = (text) => text.slice(text.indexOf(TITLE)).split('\n\n| Script')[0];

/** The sample server's script, and its baselines before and after the server breaks. */
let script, good, lowered;
beforeAll(async () => {
  const project = inferno.project({ [SCRIPT]: oneRun('sample_server', 'suite', { url: inferno.fhirUrl }) });
  [script, good] = [project.read(SCRIPT), (await project.record()).read(EXPECTED)];
  await setRegressed(inferno.fhirUrl, true);
  lowered = (await project.record().finally(() => setRegressed(inferno.fhirUrl, false))).read(EXPECTED);
});

async function setUp(changed, onMain = {}) {
  const github = await newGitHub();
  const { repository } = github;
  repository.push('main', { [SCRIPT]: script, [EXPECTED]: good, ...onMain });
  repository.push('feature', changed);
  const check = (inputs, { runId = 100, ...options } = {}) =>
    runCheck(
      github,
      { 'inferno-base-url': inferno.url, 'fail-on': 'regression', ...inputs },
      { ...newRun(github, runId), ...options },
    );
  return { github, repository, check };
}

it('the server breaks, the label accepts, and the green comment says what was given up, as the guide shows', async () => {
  const { github, check } = await setUp({ 'server.c': 'a change' });
  await inferno.regress();
  const red = await check();
  expect({ code: red.code, accepted: red.outputs['tests-accepted-worse'] }).toEqual({ code: 1, accepted: '0' });
  expect(red.summary).not.toContain(TITLE);
  expect(github.calls.filter((call) => !/^\w+ (issues|pulls\/7$)/.test(call))).toEqual(['GET pulls/7/files']);

  await label(github);
  const { code, outputs, report } = await check({}, { runId: 101 });
  expect({ code, accepted: outputs['tests-accepted-worse'] }).toEqual({
    code: 0,
    accepted: red.outputs['tests-worse'],
  });
  expect(report.scripts[0].sessions[0].againstBase.scoreBefore).toEqual(red.report.scripts[0].sessions[0].scoreBefore);
  expect(readFileSync(join(outputs['report-dir'], 'report.html'), 'utf8')).toMatch(
    /id="baseline-changes"[^]*pass → fail/,
  );

  const [{ body }] = github.comments;
  const guide = readFileSync(join(root, 'docs/first-day.md'), 'utf8').replace(/^> ?#* ?/gm, '');
  for (const line of [/^## (.*)/m.exec(body)[1], ...sectionOf(body).split('\n').slice(1)])
    expect(guide, body).toContain(line);
});

describe('a lowered baseline is seen', () => {
  const many = Object.fromEntries(Array.from({ length: 120 }, (_, index) => [`a/${index}.txt`, `${index}`]));
  const withFile = (name) => `${script}comparison_config: { expected_results_file: ${name} }\n`;
  const padded = (text) =>
    JSON.stringify(JSON.parse(text).map((result, at) => (at ? result : { ...result, note: 'x'.repeat(1.1e6) })));

  it.each([
    ['on a later page of files', () => [{ ...many, [EXPECTED]: lowered }]],
    ['in a file over 1 MB', () => [{ [EXPECTED]: padded(lowered) }, { [EXPECTED]: padded(good) }]],
    [
      'under a new name',
      () => [
        {
          [SCRIPT]: null,
          [EXPECTED]: null,
          'execution_scripts/b.yaml': script,
          'execution_scripts/b_expected.json': lowered,
        },
      ],
    ],
    [
      'in a new file that the script points to',
      () => [{ [SCRIPT]: withFile('other.json'), 'execution_scripts/other.json': lowered }],
    ],
    [
      'in a checkout under a folder',
      () => [{ [EXPECTED]: lowered }, {}, { 'working-directory': 'server' }, { path: 'server' }],
    ],
    ['with comment: on-failure', () => [{ [EXPECTED]: lowered }, {}, { comment: 'on-failure' }]],
  ])('%s', async (_, make) => {
    const [changed, onMain, inputs, options] = make();
    const { github, check } = await setUp(changed, onMain);
    await inferno.regress();
    const { code, outputs, report } = await check(inputs, options);
    expect({ code, accepted: outputs['tests-accepted-worse'], notes: report.base.notes }).toEqual({
      code: 0,
      accepted: '1',
      notes: [],
    });
    expect(github.comments[0].body).toContain('accepts 1 regression');
  });

  it("through the merge of shards, which is also how a fork's run gets its comment", async () => {
    const other = { 'execution_scripts/b.yaml': script, 'execution_scripts/b_expected.json': good };
    const { github, check } = await setUp({ [EXPECTED]: lowered, 'execution_scripts/b.yaml': null }, other);
    await inferno.regress();
    for (const index of [1, 2]) await check({ shard: `${index}/2`, comment: 'never' }, { job: `shard${index}` });
    const { outputs, summary } = await runAction(github, temporaryFolder(), { mode: 'merge' }, newRun(github, 100));
    expect(outputs['tests-accepted-worse']).toBe('1');
    expect(sectionOf(summary).match(/b\.yaml is deleted|🔴/g)).toEqual(['🔴', 'b.yaml is deleted']);
  });

  it('by run --base, also before it is committed, and a ref that is not there changes no verdict', async () => {
    const { project } = (await setUp({ 'server.c': 'a change' })).repository.clone('feature', {
      INFERNO_BASE_URL: inferno.url,
    });
    await inferno.regress();
    expect((await project.write({ [EXPECTED]: lowered }).run('--base', 'origin/main')).stdout).toMatch(
      /Baseline changes\n.*origin\/main[^]*1 script passed, and this change accepts 1 regression/,
    );
    expect(await project.run('--base', 'nowhere')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Could not read nowhere'),
    });
  });
});

describe('the review goes by what each side holds a test to', () => {
  const mustPass = (group) => stringify(oneRun('sample_server', group, { url: inferno.fhirUrl }, { expect: 'pass' }));
  const withAlternate = (matches) =>
    script +
    stringify({
      comparison_config: {
        alternate_expected_files: [{ file: 'other.json', when: [{ field: 'inputs.url', matches }] }],
      },
    });
  const OTHER = 'execution_scripts/other.json';

  it('when a script with expect: pass runs less', async () => {
    const { check } = await setUp({ [SCRIPT]: mustPass('2.1') }, { [SCRIPT]: mustPass('2') });
    const { code, outputs, summary } = await check();
    expect([code, Number(outputs['tests-accepted-worse']) > 5]).toEqual([0, true]);
    expect(summary).toMatch(/passed, and this change accepts \d+ regressions[^]*2\.2 Elements/);
  });

  it.each([
    [
      'the alternate that applied is removed',
      () => [{ [SCRIPT]: script }, { [SCRIPT]: withAlternate('http'), [EXPECTED]: lowered, [OTHER]: good }],
    ],
    [
      'the target of a linked baseline is lowered',
      () => [{ 'shared/b.json': lowered }, { [EXPECTED]: { link: '../shared/b.json' }, 'shared/b.json': good }],
    ],
    [
      'a link is pointed at a lower baseline',
      () => [
        { [EXPECTED]: { link: 'low.json' } },
        { [EXPECTED]: { link: 'other.json' }, [OTHER]: good, 'execution_scripts/low.json': lowered },
      ],
    ],
  ])('when %s', async (_, make) => {
    const { check } = await setUp(...make());
    await inferno.regress();
    const { code, outputs, summary } = await check();
    expect([code, outputs['tests-accepted-worse']], summary).toEqual([0, '1']);
  });

  it('when an alternate for another job is removed', async () => {
    const { check } = await setUp({ [SCRIPT]: script }, { [SCRIPT]: withAlternate('mysql'), [OTHER]: good });
    expect((await check()).summary).toMatch(
      /this change checks less than its base branch[^]*no longer chooses other\.json/,
    );
  });

  it('and says that it cannot tell past 3,000 files', async () => {
    const { repository, check } = await setUp({ [EXPECTED]: lowered });
    repository.changedFiles = () =>
      Array.from({ length: 3000 }, (_, index) => ({ filename: `a/${index}.txt`, status: 'added' }));
    await inferno.regress();
    const { outputs, summary } = await check();
    expect(outputs['tests-accepted-worse'] ?? '').toBe('');
    expect(summary).toMatch(/accepts 1 regression[^]*only the first 3000 changed files are listed/);
  });
});

it('what the base gained after the branch left it is no loss, whichever commit is checked out', async () => {
  const relaid = `\n${JSON.stringify(JSON.parse(lowered), null, 2)}\n`;
  const { repository, check } = await setUp({ [EXPECTED]: relaid }, { [EXPECTED]: lowered });
  const older = { ref: 'main', sha: repository.head('main') };
  repository.push('main', { [EXPECTED]: good });
  const merged = await check({}, { base: older });
  await inferno.regress();
  const ofHead = await check({}, { checkedOut: repository.head('feature'), runId: 101 });
  for (const { code, summary } of [merged, ofHead])
    expect({ code, hasSection: summary.includes(TITLE) }, summary).toEqual({ code: 0, hasSection: false });
});

it('names deleted files and each way of comparing less, and no way of comparing more', async () => {
  const config = (more) => `${script}${stringify({ comparison_config: more })}`;
  const allow = (test, until) => ({ test, results: ['fail'], reason: 'Soon.', until });
  const before = { allow: [allow('1.01', '2999-01-01'), allow('1.02', '2999-01-01')], ignore_messages: ['a', 'b'] };
  const now = {
    allow: [allow('1.01', '2998-01-01'), allow('1.02', '2999-06-01'), allow('2.01')],
    ignore_messages: ['b', 'c'],
    message_types: ['error', 'warning'],
    compare_result_message: false,
  };
  const gone = {
    'execution_scripts/old.yaml': 'sessions: []',
    'execution_scripts/old_expected.json': '[]',
    'docs/a.yaml': 'a: b',
  };
  const deleted = Object.fromEntries(Object.keys(gone).map((path) => [path, null]));
  const { check } = await setUp({ [SCRIPT]: config(now), ...deleted }, { [SCRIPT]: config(before), ...gone });
  expect((await check()).report.base.notes.map(({ file, message }) => `${file.split('/').at(-1)} ${message}`)).toEqual([
    'a.yaml compares less: allow now lets 1.02 end as fail until 2999-06-01. Reason: Soon.',
    'a.yaml compares less: allow now lets 2.01 end as fail. Reason: Soon.',
    'a.yaml compares less: compare_result_message is turned off',
    'a.yaml compares less: message_types no longer has info',
    'a.yaml compares less: ignore_messages gains c',
    'old.yaml is deleted',
    'old_expected.json is deleted',
  ]);
});

it('says so when the base cannot be read, and stays green', async () => {
  const { github, check } = await setUp({ [EXPECTED]: lowered });
  github.refuse.contents = [403, { message: 'Resource not accessible by integration' }];
  await inferno.regress();
  const { code, outputs, summary } = await check();
  expect({ code, accepted: outputs['tests-accepted-worse'] ?? '' }).toEqual({ code: 0, accepted: '' });
  expect(sectionOf(summary)).toMatch(/Could not read main.*not accessible/);
});

describe('a conflict in a baseline has a way out', () => {
  /** Both branches changed one test's message, and the merged script says a third thing. */
  async function withConflict() {
    const saying = async (text) => (await inferno.project({ [SCRIPT]: echo({ text }) }).record()).read(EXPECTED);
    const state = await setUp(
      { [EXPECTED]: await saying('ours') },
      { [SCRIPT]: stringify(echo({ text: 'merged' })), [EXPECTED]: await saying('old') },
    );
    state.repository.push('main', { [EXPECTED]: await saying('theirs') });
    const { project, git } = state.repository.clone('feature', { INFERNO_BASE_URL: inferno.url });
    expect(git('merge', 'origin/main').stdout).toContain('CONFLICT');
    return { ...state, project, git, advice: (await project.run()).messages };
  }

  it('in a terminal', async () => {
    const { project, git, advice } = await withConflict();
    const steps = advice.match(/(?<=^ {2})\S.*/gm);
    expect((await paste(project, steps.join(' && '))).code).toBe(0);
    expect({ merge: git('commit', '--no-edit').status, run: (await project.run()).code }).toEqual({ merge: 0, run: 0 });
  });

  it('with only the label', async () => {
    const { github, repository, check } = await withConflict();
    github.pulls[0].mergeable = false;
    const { summary } = await acceptByComment(github, '/inferno accept');
    github.pulls[0].mergeable = true;
    repository.resolve('feature', {
      [EXPECTED]: /replace everything in the expected file with (\S+)/.exec(summary)[1],
    });
    expect((await check()).summary).toContain('add the label');
    expect((await label(github)).code).toBe(0);
    expect((await check({ 'fail-on': 'difference' }, { runId: 101 })).code).toBe(0);
  });
});
