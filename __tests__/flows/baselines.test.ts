import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { pasteAllowEntries } from '../support/advice.js';
import { stringify } from 'yaml';
import { sendJson, serve } from '../support/http.js';
import { echo, EXPECTED, oneRun, SCRIPT, script } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();
const faults = (inputs, config) => oneRun('sample_tokens', '3', inputs, config);
const allowing = (test, results, more) => ({ allow: [{ test, results, reason: 'Ticket 7.', ...more }] });

it('allow lets an error stand, compares the rest, says why, and ends on its date', async () => {
  const project = await inferno.project({ [SCRIPT]: faults({ ending: 'pass', faults: '0' }) }).record();
  const runWith = (inputs, config) => project.write({ [SCRIPT]: faults({ faults: '0', ...inputs }, config) }).run();

  const allowed = await runWith({ ending: 'error' }, allowing('3.01', ['error', 'pass'], { until: '2999-01-01' }));
  expect([allowed.outcomes, allowed.stdout]).toEqual([
    ['passed'],
    expect.stringMatching(/Allowed until 2999-01-01: 3\.01 .*Reason: Ticket 7/),
  ]);
  expect(project.read('inferno-report/summary.md')).toContain('Reason: Ticket 7');
  expect(await runWith({ ending: 'pass' }, allowing('3', ['fail', 'pass']))).toMatchObject({ code: 0, messages: '' });
  expect(await runWith({ ending: 'pass' }, allowing('3', ['fail']))).toMatchObject({
    code: 0,
    messages: expect.stringContaining('no longer applies'),
  });
  expect(await runWith({}, allowing('3', ['fail'], { until: '2020-01-01' }))).toMatchObject({
    code: 3,
    messages: expect.stringContaining('allows nothing'),
  });
});

it.each([
  [allowing('3.1', ['fail']), 'no test or group "3.1"'],
  [allowing('3', ['fail'], { reason: undefined }), 'needs the key "reason"'],
  [allowing('3', ['fail'], { until: '2027-02-30' }), 'until must be a date'],
  [allowing('3', ['fail'], { untill: '2027-02-01' }), 'unknown key "untill"'],
  [{ message_types: ['errors'] }, 'Did you mean error?'],
])('check refuses %j', async (config, words) => {
  expect(await inferno.project({ [SCRIPT]: faults({}, config) }).cli('check')).toMatchObject({
    code: 3,
    stdout: expect.stringContaining(words),
  });
});

it('expect: pass needs no file, and neither an update nor accept makes a skip pass it', async () => {
  const project = inferno.project({ [SCRIPT]: faults({ ending: 'pass' }, { expect: 'pass' }) });
  expect((await project.run()).outcomes).toEqual(['passed']);
  expect(await project.run('--inputs', 'ending: skip', '--update-expected', '--fail-on', 'regression')).toMatchObject({
    code: 3,
    outcomes: ['mismatch'],
  });
  expect([(await project.cli('accept', 'inferno-report')).code, project.files(/expected\.json/)]).toEqual([3, []]);
  const idle = script('sample_tokens', [{ status: 'created', action: 'END_SCRIPT' }], { expect: 'pass' });
  expect((await project.write({ [SCRIPT]: idle }).run()).outcomes).toEqual(['error']);
});

it('stores no message that it does not compare, and counts them', async () => {
  const config = { message_types: ['error', 'warning'], ignore_messages: ['/^Said/'] };
  const project = await inferno.project({ [SCRIPT]: oneRun('sample_results', '1', {}, config) }).record();
  expect(project.json(EXPECTED).flatMap(({ messages }) => messages ?? [])).toEqual([
    { type: 'error', message: 'Two\nlines.' },
  ]);
  expect(await project.run()).toMatchObject({ code: 0, stdout: expect.stringContaining('Not compared: 4 messages') });
});

it("accept keeps a user's keys, and carries a change into the file of another deployment", async () => {
  const other = 'execution_scripts/mysql_expected.json';
  const config = {
    alternate_expected_files: [{ file: 'mysql_expected.json', when: [{ field: 'env.DATABASE', matches: '^mysql$' }] }],
  };
  const project = await inferno.project({ [SCRIPT]: faults({ faults: '2' }, config) }).record();
  project.env.DATABASE = 'mysql';
  await project.record('--inputs', 'faults: 3');
  project.env.DATABASE = 'postgres';

  const { stdout } = await project.run('--inputs', 'faults: 1');
  project.write({ [EXPECTED]: project.json(EXPECTED).map((result) => ({ ...result, reason: 'Ours.' })) });
  expect((await project.cli('accept', 'inferno-report', '--alternates')).stdout, stdout).toContain(`Wrote ${other}`);
  expect(project.json(other)[0].messages.map(({ message }) => message)).toEqual(['Fault 0.', 'Fault 2.']);
  expect(project.json(EXPECTED)[0]).toMatchObject({ reason: 'Ours.', messages: [{ message: 'Fault 0.' }] });
});

it('says that a fix leaves the baseline stale, and advises no accepting of noise', async () => {
  const project = await inferno.project({ [SCRIPT]: echo({ verdict: 'fail' }) }).record();
  await project.run('--inputs', 'verdict: pass', '--fail-on', 'regression');
  expect(project.read('inferno-report/summary.md')).toMatch(/The baseline is stale[^]*inferno-regression accept/);

  const { stdout } = await (await project.write({ [SCRIPT]: oneRun('sample_results', '1') }).record()).run();
  expect(stdout).toContain('Every difference is text that changes');
  expect(stdout + project.read('inferno-report/summary.md')).not.toContain('inferno-regression accept');
});

describe('stabilize', () => {
  it('writes rules and a baseline that hold, and keeps comments and line ends', async () => {
    const text = `# Ours\n${stringify(oneRun('sample_results', '1'))}`.replaceAll('\n', '\r\n');
    const project = inferno.project({ [SCRIPT]: text });
    expect((await project.cli('stabilize', '--runs', '2')).code).toBe(0);
    expect(project.read(SCRIPT).replace(/comparison_config:[^]*(?=steps:)/, '')).toBe(text);
    expect((await project.run()).outcomes).toEqual(['passed']);
  });

  it('reports a status that varies with an entry to paste, and writes no baseline until then', async () => {
    let asked = 0;
    const { url } = await forTest(
      serve((_, response) => sendJson(response, asked++ % 2 ? 500 : 200, { software: { version: '1' } })),
    );
    const steps = oneRun('sample_server', '1.01', { url });
    const project = inferno.project({ [SCRIPT]: steps });
    const { code, stdout } = await project.cli('stabilize');
    expect([code, project.files(/expected\.json/), project.read(SCRIPT).includes('allow')]).toEqual([3, [], false]);

    pasteAllowEntries(project, stdout);
    expect((await project.cli('stabilize')).code).toBe(0);
  });
});

it('only the newest pair of files stays beside a script, but for one that is tracked, edited or not ours', async () => {
  const project = await inferno
    .project({ [SCRIPT]: faults({ ending: 'pass', faults: '0' }), 'execution_scripts/a_actual_results_1.json': [] })
    .record();
  const red = async () => {
    const { stdout } = await project.run('--inputs', 'ending: fail');
    return [...stdout.matchAll(/^Wrote (.*)/gm)].map(([, file]) => file);
  };
  const git = (...words) => execFileSync('git', words, { cwd: project.dir });
  await red();
  const [tracked, edited] = await red();
  git('init', '-q');
  git('add', tracked);
  project.write({ [edited]: 'My notes' });
  const newest = await red();
  expect(project.files(/^execution_scripts.*_results_/)).toEqual(
    ['execution_scripts/a_actual_results_1.json', tracked, edited, ...newest].sort(),
  );
});
