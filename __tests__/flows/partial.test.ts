import { describe, expect, it } from 'vitest';
import { SERVER } from '../support/acting.js';
import { sendJson, serve } from '../support/http.js';
import { echo, oneRun, SCRIPT } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();
const samples = () => inferno.project().withSamples();
const runsOf = ({ steps }) => steps.flatMap(({ action }) => /^start_run (\S+)/.exec(action)?.[1] ?? []);

describe('run --only', () => {
  it("runs the chosen groups in the suite's order, a test's group if it must, and compares only those", async () => {
    await inferno.regress();
    const { code, report, script, stdout } = await samples().run('--only', '2.1.02', '1.02,1', SERVER);
    expect([code, report.partial, runsOf(script)]).toEqual([3, true, ['1', '2.1']]);
    expect([script.sessions[0].differences.map(({ kind }) => kind), stdout]).toEqual([
      ['drift'],
      expect.stringContaining('(a partial run)'),
    ]);
  });

  it('takes the steps that lead up to the run, and none after it', async () => {
    const { outcomes, script } = await samples().run('execution_scripts/server_by_group.yaml', '--only', '2.2.01');
    expect([outcomes, runsOf(script)]).toEqual([['passed'], ['2.1', '2.2.01']]);
  });

  it('drives the other session that a chosen test waits for, and passes over scripts without it', async () => {
    const { report, outcomes, script } = await samples().run('--only', 'sample_listener');
    expect([outcomes, script.path, report.problems]).toEqual([
      ['passed'],
      'execution_scripts/waits/pair_with_commands.yaml',
      [],
    ]);
  });

  it('takes the name of a session before an id', async () => {
    const { script } = await samples().run('--only', 'sample_listener');
    const [{ name }] = script.sessions.filter(({ chosen }) => chosen.length > 0);
    const chosenBy = async (id) =>
      (await samples().run(script.path, '--only', id)).script.sessions.map(({ chosen }) => chosen.length > 0);
    expect([await chosenBy('suite'), await chosenBy(`${name}:suite`)]).toEqual([
      [true, true],
      script.sessions.map((own) => own.name === name),
    ]);
  });

  it('does not try a group alone when the last whole run showed that it needs the earlier tests', async () => {
    const project = samples();
    await project.run(SERVER);
    const { script, stdout } = await project.run(SERVER, '--only', '2.2');
    expect([runsOf(script), stdout.includes('starts again')]).toEqual([['sample_server'], false]);
  });

  it('fails for an id that no script runs, and without a baseline', async () => {
    const project = inferno.project({ [SCRIPT]: echo() });
    expect(await project.run('--only', '1')).toMatchObject({
      code: 3,
      report: { problems: [{ message: 'no script runs "1"' }] },
    });
    expect(await project.run('--only', '4')).toMatchObject({
      code: 3,
      messages: expect.stringContaining('nothing to compare with'),
    });
    expect(project.files(/expected/)).toEqual([]);
  });

  it('never writes, proposes or merges a baseline', async () => {
    const project = await inferno.project({ [SCRIPT]: echo() }).record();
    const { stdout, outcomes } = await project.run('--only', '4', '--inputs', 'verdict: fail');
    expect([outcomes, stdout.includes('accept'), project.files(/inferno-report\/expected/)]).toEqual([
      ['mismatch'],
      false,
      [],
    ]);
    const refusals = [
      ['accept', 'inferno-report'],
      ['merge', 'inferno-report', '--report-dir', 'all'],
      ['run', '--only', '4', '--update-expected'],
    ];
    for (const words of refusals)
      expect(await project.cli(...words)).toMatchObject({
        code: words[0] === 'run' ? 1 : 3,
        text: expect.stringContaining('partial run'),
      });
  });

  it('runs the earlier tests too when a group has nothing to work on alone, and compares only that group', async () => {
    const { code, stdout, script } = await samples().run(SERVER, '--only', '2.2');
    expect([code, runsOf(script), stdout]).toEqual([
      0,
      ['sample_server'],
      expect.stringContaining('2.2 (Elements) had nothing to work on alone'),
    ]);
    await inferno.regress();
    const { differences } = (await samples().run(SERVER, '--only', '2.2')).script.sessions[0];
    expect(differences.map(({ shortId, kind }) => `${shortId.slice(0, 3)} ${kind}`)).toEqual([
      '2.2 regression',
      '2.2 regression',
    ]);
  });
});

it('run --failed follows a fix, past a group that still answers 500 or 503', async () => {
  let status = 200;
  const server = await forTest(
    serve((request, response) => {
      if (request.url === '/metadata') return sendJson(response, 200, { fhirVersion: '4.0.1' });
      sendJson(response, request.url.endsWith('nobody') && status === 200 ? 404 : status, { id: 'example' });
    }),
  );
  const project = await inferno.project({ [SCRIPT]: oneRun('sample_server', '2', { url: server.url }) }).record();
  expect(await project.cli('run', '--failed')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('nothing to run'),
  });

  status = 500;
  await project.run('--only', '2');
  const still = await project.run('--failed');
  expect([still.outcomes, still.script.problems]).toEqual([['mismatch'], []]);
  expect(project.read('inferno-report/report.html')).toContain(`inferno-regression run ${SCRIPT} `);
  expect(project.read('inferno-report/junit-tests.xml')).toMatch(
    /name="2.1.01 Server returns the patient"[^>]*><failure type="regression"/,
  );

  status = 503;
  expect(await project.run('--failed')).toMatchObject({ code: 3, outcomes: ['mismatch'], script: { problems: [] } });
  status = 200;
  expect(await project.run('--failed')).toMatchObject({ code: 0, report: { partial: true } });
});

it('junit-tests.xml has a case for each test, and fails only what fails the run', async () => {
  await inferno.regress();
  const project = samples();
  const { script } = await project.run(SERVER, '--fail-on', 'regression');
  const xml = project.read('inferno-report/junit-tests.xml');
  expect(xml.match(/<testcase/g)).toHaveLength(script.sessions[0].results.filter(({ isGroup }) => !isGroup).length);
  expect(
    xml.match(/name="[^"]*" time="[^"]*"><(failure|skipped)/g).map((text) => text.replace(/.* has (\w+).*</, '$1 ')),
  ).toEqual(['birthDate failure', 'photo skipped', 'link skipped']);
});
