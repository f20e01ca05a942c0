// Green means that the server was judged: each kind of wrong verdict, on real Inferno.
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { startStage } from '../inferno/stage.js';
import { freePort } from '../support/http.js';
import { end, EXPECTED, oneRun, SCRIPT, script, start, waiting } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();
const R = ['--fail-on', 'regression'];

/** `play` sets what the tests do, and runs the script. */
async function setUp(config, runnable = '1') {
  const stage = await forTest(startStage());
  const write = (changed) => project.write({ [SCRIPT]: oneRun('staged', runnable, stage.inputs, changed) });
  const project = inferno.project();
  write(config);
  const play = async (parts, ...flags) => {
    stage.parts = parts;
    const result = await project.run(...flags);
    const differences = result.script.sessions[0].differences.filter(({ foldedUnder }) => !foldedUnder);
    const summary = project.read('inferno-report/summary.md');
    return {
      ...result,
      summary,
      kinds: differences.map(({ kind }) => kind),
      causes: result.script.problems.map(({ cause }) => cause),
    };
  };
  return { stage, project, write, play, record: (parts, ...flags) => play(parts, '--update-expected', ...flags) };
}
const everything = (project, text) => [text, ...project.files().map(project.read)].join('\n');

describe('a server that was not judged', () => {
  const refusing = ({ asking }, status) => ({
    1.01: asking(200, 'metadata'),
    1.02: asking(status),
    1.03: asking(status, 'Goal'),
  });

  it.each([401, 404, 500, 503])('as one that answers %d, is named once and gives no baseline', async (status) => {
    const { stage, project, record } = await setUp();
    const { outcomes, causes, summary } = await record(refusing(stage, status));
    expect([outcomes, causes]).toEqual([['error'], ['server']]);
    expect(summary).toMatch(
      new RegExp(`^##.*\\s+\`\`\`text\\n.*${stage.url} answered ${status} to every request.*\\n.*told to by nobody`),
    );
    expect(summary).not.toContain('accept');
    expect([(await project.cli('accept', 'inferno-report')).code, (await project.cli('stabilize')).code]).toEqual([
      3, 3,
    ]);
    expect(project.files(/expected/)).toEqual([]);
  });

  it('as one that does not listen, is named in one line with no Ruby in it', async () => {
    const { play } = await setUp();
    const url = `http://127.0.0.1:${await freePort()}/fhir`;
    const { causes, summary } = await play(
      { 1.01: { requests: [[url]] }, 1.02: { requests: [[url]] } },
      '--inputs',
      `url: ${url}`,
    );
    expect([causes, summary.split(`nothing listens at ${url}`).length, summary.includes('.rb')]).toEqual([
      ['server'],
      2,
      false,
    ]);
  });

  it('keeps its reply out of the report with report-bodies off', async () => {
    const { stage, project, play } = await setUp();
    const { causes, text } = await play(refusing(stage, 401), '--no-report-bodies');
    expect([causes, everything(project, text).includes('told to')]).toEqual([['server'], false]);
  });

  it('may be meant, and a file recorded so passes only on an exact match', async () => {
    const { stage, project, write, play, record } = await setUp({ server_may_fail: true });
    await record(refusing(stage, 401));
    expect(await play(refusing(stage, 401), ...R)).toMatchObject({ code: 0, causes: [] });

    write({});
    expect(await play(refusing(stage, 401))).toMatchObject({
      code: 0,
      script: { problems: [{ severity: 'warning', cause: 'server' }] },
    });
    expect(await play(refusing(stage, 401), ...R)).toMatchObject({ code: 3, outcomes: ['error'] });
    expect((await project.cli('execute_script', SCRIPT)).code).toBe(0);
    expect(await play(refusing(stage, 403))).toMatchObject({ code: 3, causes: ['server'] });
  });

  it('is retried after a pause', async () => {
    const { stage, play, record } = await setUp();
    await record({ 1.01: stage.asking(200) });
    const { outcomes, text, summary } = await play({ 1.01: [stage.asking(200), stage.asking(503)] }, '--retries', '1');
    expect([outcomes, text, summary]).toEqual([
      ['flaky'],
      expect.stringContaining('in 5.0 s'),
      expect.stringMatching(/Flaky: .*answered 503/),
    ]);
  });
});

it('one message about the terminology server is an outage, and a bad code that names it is a regression', async () => {
  const { project, play, record } = await setUp();
  await record({});
  const down = await play(
    { 1.02: { messages: [['warning', 'Goal/1: Error from https://tx.fhir.org/r4: connect timed out']] } },
    ...R,
  );
  expect([down.code, down.causes, down.summary.includes('accept')]).toEqual([3, ['terminology'], false]);
  expect((await project.cli('accept', 'inferno-report')).code).toBe(3);

  const bad = {
    messages: [['error', 'Goal/1: The code "9" is unknown (from https://tx.fhir.org/r4)']],
    fails: 'Invalid.',
  };
  expect(await play({ 1.02: bad }, ...R)).toMatchObject({ kinds: ['regression'], causes: [] });
});

it('a first baseline of mostly skips says so at the top', async () => {
  const { play } = await setUp();
  const { summary } = await play({
    1.01: { skips: 'No Goal resources were found' },
    1.02: { skips: 'No Device resources were found' },
  });
  expect(summary.split('\n')[2]).toMatch(/2 of 3 required tests were skipped.*No Goal resources were found/);
});

describe('retries', () => {
  const noisy = (word) => ({ 1.02: { says: word } });

  it('leave an attempt that passes the gate alone, and show what a flaky script failed on', async () => {
    const { project, play, record } = await setUp();
    await record(noisy('one'));
    expect((await play(noisy('two'), ...R, '--retries', '1')).script).toMatchObject({ outcome: 'mismatch' });
    expect(project.json('inferno-report/report.json').scripts[0].earlierAttempts).toBeUndefined();

    const { code, outcomes, text } = await play(
      { ...noisy('two'), 1.01: [{ fails: 'It stalled.' }, {}] },
      ...R,
      '--retries',
      '1',
    );
    const outputs = [
      text,
      ...['summary.md', 'report.html', 'junit.xml'].map((name) => project.read(`inferno-report/${name}`)),
    ];
    expect([code, outcomes, outputs.filter((output) => !output.includes('It stalled.'))]).toEqual([0, ['flaky'], []]);
  });
});

describe('worse is red:', () => {
  const invalid = (message) => ({ messages: [['error', message]], fails: 'Invalid.' });

  it('a known failure whose request now answers 500, also after a merge', async () => {
    const { stage, project, play, record } = await setUp();
    const served = { 1.02: stage.asking(200, 'Goal') };
    await record({ 1.01: { ...stage.asking(200), ...invalid('Patient/1: Patient.name: is missing') }, ...served });
    expect(await play({ 1.01: stage.asking(500), ...served }, ...R)).toMatchObject({
      code: 3,
      kinds: ['other-failure'],
      summary: expect.stringContaining('answered 500'),
    });
    const merged = await project.cli('merge', 'inferno-report', '--report-dir', 'all', ...R);
    expect([merged.code, merged.stdout]).toEqual([3, expect.stringContaining('1 other-failure')]);
  });

  it('an error about an element that had none', async () => {
    const { play, record } = await setUp();
    await record({ 1.01: invalid('Patient/1: Patient.name: is missing') });
    expect(await play({ 1.01: invalid('Patient/2: Patient.name: is missing') }, ...R)).toMatchObject({ code: 0 });
    expect(await play({ 1.01: invalid('Patient/1: Patient.gender: is missing') }, ...R)).toMatchObject({
      code: 3,
      kinds: ['other-failure'],
    });
  });

  it('with its own message, not a refusal that the test got past', async () => {
    const { stage, play, record } = await setUp();
    const requests = [[`${stage.url}/400/Goal`], [`${stage.url}/200/Goal`]];
    await record({ 1.01: { requests } });
    expect((await play({ 1.01: { requests, fails: 'The wrong goal came.' } })).summary).toContain(
      '1 regression. The wrong goal came.',
    );
  });

  it('a failure that allow no longer covers, though the baseline holds it', async () => {
    const allowing = (until) => ({ allow: [{ test: '1.01', results: ['fail'], reason: 'Soon.', until }] });
    const { project, write, play, record } = await setUp(allowing('2999-01-01'));
    await record({ 1.01: { fails: 'Broken.' } });
    write(allowing('2020-01-01'));
    expect(await play({ 1.01: { fails: 'Broken.' } }, ...R, '--update-expected')).toMatchObject({
      code: 3,
      kinds: ['regression'],
    });
    expect((await project.cli('accept', 'inferno-report')).stderr).toContain('after its allow entry has ended');
  });

  it("a group's own failure, beside an allowed one of its tests", async () => {
    const { play, record } = await setUp(
      { allow: [{ test: '2.01', results: ['pass', 'fail'], reason: 'Known.' }] },
      '2',
    );
    await record({});
    expect(await play({ 2.01: { fails: 'Known.' } }, ...R)).toMatchObject({ code: 0 });
    expect(await play({ 2.01: { fails: 'Known.' }, 2: { fails: 'No profile.' } }, ...R)).toMatchObject({
      code: 3,
      kinds: ['regression'],
    });
  });
});

describe('expect: pass', () => {
  const again = { status: 'done', last_completed: '1', start_run: { runnable: '1.01' } };

  it.each([
    [
      'counts a failure that a later run replaced',
      '1',
      [again, end('1.01')],
      { 1.01: [{ fails: 'At first.' }, {}] },
      ['regression'],
    ],
    [
      'counts a required test that never ran',
      '3',
      [waiting('3.01', { action: 'END_SCRIPT' })],
      { 3.01: { waits: true } },
      ['missing'],
    ],
    ['leaves out a test under an optional group', '4.1', [end('4.1')], { '4.1.01': { fails: 'Unsupported.' } }, []],
  ])('%s', async (_, runnable, steps, parts, kinds) => {
    const { stage, project, play } = await setUp();
    project.write({ [SCRIPT]: script('staged', [start(runnable, stage.inputs), ...steps], { expect: 'pass' }) });
    expect(await play(parts)).toMatchObject({ kinds, code: kinds.length > 0 ? 3 : 0 });
  });
});

it.each([
  ['no baseline', false],
  ['the old one', true],
])('stabilize leaves %s when only its proof fails', async (_, hasBaseline) => {
  const { stage, project, record } = await setUp();
  if (hasBaseline) await record({ 1.02: { says: 'Old.' } });
  const baselines = () => project.files(/^execution_scripts.*_expected.json$/).map(project.read);
  const before = baselines();
  // The stage has counted the turn of the recording.
  stage.parts = { 1.01: [...(hasBaseline ? [{}] : []), {}, {}, { fails: 'Only now.' }] };
  expect({ code: (await project.cli('stabilize', '--runs', '2')).code, baselines: baselines() }).toEqual({
    code: 3,
    baselines: before,
  });
});

it('JUnit calls a regression that is not enforced a regression', async () => {
  const { project, play, record } = await setUp();
  await record({ 1.01: { fails: 'Known.' } });
  await play({ 1.01: { fails: 'Known.' }, 1.02: { fails: 'New.' } }, '--fail-on', 'never');
  expect(project.read('inferno-report/junit-tests.xml').match(/(?<=<skipped [^>]*message=")[^"]*/g)).toEqual([
    'a known failure',
    'regression, not enforced: pass → fail',
  ]);
});

it('stabilize writes no rule for a status, or from two messages', async () => {
  const { stage, project } = await setUp();
  stage.parts = {
    1.01: [502, 503, 504].map((status) => stage.asking(status)),
    1.02: [{ fails: 'The bundle has 12 entries' }, { fails: 'The search took 99 seconds' }],
    1.03: stage.asking(200),
  };
  const before = project.read(SCRIPT);
  const { code, stdout } = await project.cli('stabilize');
  expect([code, stdout.match(/no rule may hide/g).length, project.read(SCRIPT), project.files(/expected/)]).toEqual([
    3,
    2,
    before,
    [],
  ]);
});

it('no output holds a credential that a request carried or a reply echoed', async () => {
  const { stage, project, play, record } = await setUp();
  const token = 'PLANTED+known/value==';
  const requests = [
    [`${stage.url}/200/Goal`, { authorization: `Bearer ${token}` }],
    ...Array.from({ length: 11 }, (_, page) => [`${stage.url}/200/Goal?page=${page}&access_token=PLANTED-${page}`]),
    [`${stage.url}/200/Goal?api-key=PLANTED-query`, { 'Gateway-Subscription-Key': 'PLANTED-header' }],
    [`${stage.url}/200/Subscription`, {}, JSON.stringify({ header: ['Authorization: Bearer PLANTED-body'] })],
  ];
  const withUser = `${stage.url.replace('//', '//ann:PLANTED-user@')}/200/Patient`;
  const known = { 1.03: { requests: [[withUser]], fails: `Could not use ${withUser}` } };
  const secret = ['--secret-inputs', stringify({ bearer_token: token })];

  await record(
    { 1.01: { requests: requests.slice(0, 1) }, 1.02: { requests: requests.slice(1) }, ...known },
    ...secret,
  );
  const broken = {
    1.01: { requests: requests.slice(0, 1), fails: 'No.' },
    1.02: { requests: requests.slice(1), fails: 'No.' },
  };
  const { kinds, text } = await play({ ...broken, ...known }, ...secret);
  expect([kinds, everything(project, text).match(/.{0,40}PLANTED.{0,20}/g)]).toEqual([
    ['regression', 'regression'],
    null,
  ]);
  expect([project.read('inferno-report/report.html'), project.read(EXPECTED)]).toEqual([
    expect.stringContaining('told to by &lt;SECRET:'),
    expect.stringContaining('//<SECRET>@'),
  ]);
});
