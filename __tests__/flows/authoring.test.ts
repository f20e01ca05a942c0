import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { startProxy } from '../support/fault-proxy.js';
import { until } from '../support/http.js';
import { Project } from '../support/project.js';
import { echo, end, EXPECTED, oneRun, SCRIPT, script, start, waiting } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';
import { workflowErrors } from '../support/workflow-parser.js';

const inferno = useInferno();
const then = (done, runnable, inputs) => ({ status: 'done', last_completed: done, start_run: { runnable, inputs } });

describe('checks against the server', () => {
  const GUIDE_1 = { suite: 'sample_server', preset: 'local_server', suite_options: { guide: 'v1' } };

  it.each([
    [oneRun('sample_servr', '1'), 'no suite "sample_servr" on this Inferno\nDid you mean sample_server?'],
    [oneRun({ suite: 'Server', preset: 'Local Server' }, '1'), 'no preset "Local Server" for suite sample_server'],
    [
      oneRun({ suite: 'Server', suite_options: { guid: 'v1' } }, '1'),
      'no suite option "guid" in suite sample_server\nDid you mean guide?',
    ],
    [oneRun({ suite: 'Server', suite_options: { guide: 'v3' } }, '1'), '"v3" is not a value of the suite option guide'],
    [
      oneRun(GUIDE_1, '2.2.1'),
      'no test or group "2.2.1" in suite sample_server\nDid you mean 2.2.01 (Patient has id)?',
    ],
    [
      script(GUIDE_1, [start('1'), then('1', '4'), end('4')]),
      '4 (Guide v2) is hidden by the suite options\nThis session has guide: v1.',
    ],
    [oneRun(GUIDE_1, '2.1.01'), 'only runs with its group\nRun 2.1 (Read).'],
    [script('sample_relay', [start('confirm'), end('1')]), '"confirm" names more than one test or group'],
    [oneRun(GUIDE_1, 'capabilities'), 'Write the full id sample_server-capabilities'],
  ])('stop a run before its first test: %#', async (wrong, message) => {
    const proxy = await forTest(startProxy(inferno.url));
    const project = inferno.project({ [SCRIPT]: wrong });
    expect(await project.run('-I', proxy.url)).toMatchObject({
      outcomes: ['invalid'],
      messages: expect.stringContaining(message),
    });
    expect(await project.cli('check', '-I', proxy.url)).toMatchObject({
      code: 3,
      stdout: expect.stringContaining(message.split('\n')[0]),
    });
    expect(proxy.runsStarted()).toBe(0);
  });

  it('only warn of what the Ruby CLI runs', async () => {
    const inputs = { lime: 'x', colour: 'Blue', colours: ['red', 'pink'], release: 'R5' };
    const steps = [
      start('1', inputs),
      then('1', '4'),
      then('4', '5'),
      waiting('sample_inputs-gone'),
      end('5'),
      end('sample_inputs-consume'),
    ];
    const project = inferno.project({ [SCRIPT]: script('sample_inputs', steps) });
    const { outcomes, script: ran } = await project.run('--update-expected');
    expect(outcomes).toEqual(['updated']);
    expect(ran.problems.map(({ message, hint }) => `${message} | ${hint}`)).toEqual([
      expect.stringContaining('nothing supplies the required input line of 1 (Types)'),
      '1 (Types) has no input "lime" | Did you mean line?',
      '"Blue" is not a value of the radio input colour | Did you mean blue?',
      expect.stringContaining('"pink" is not a value of the checkbox input colours'),
      expect.stringContaining('the input release is locked'),
      expect.stringContaining('no test or group "sample_inputs-gone"'),
      expect.stringContaining('shadows it'),
    ]);
    expect((await project.cli('check')).code).toBe(0);
  });

  it('find no error in the samples', async () => {
    const { code, stdout } = await inferno.project().withSamples().cli('check');
    expect([code, stdout.match(/warning: .*/g)]).toEqual([0, null]);
    const ofKit = inferno.project({ Gemfile: '' }).withSamples();
    expect((await ofKit.cli('check')).stdout).toContain('the Ruby CLI 1.6.0 lacks http_get');
  });
});

describe('inputs from the workflow', () => {
  it("beat the script's, aim at one session, and warn when unused", async () => {
    const run = (session) => ({ start_run: { session, runnable: '4', inputs: { text: 'own' } } });
    const project = inferno.project({
      [SCRIPT]: {
        sessions: [
          { suite: 'sample_results', name: 'a' },
          { suite: 'sample_results', name: 'b' },
        ],
        steps: [
          { session: 'a', status: 'created', ...run('a') },
          { session: 'a', status: 'done', last_completed: '4', ...run('b'), next_poll_session: 'b' },
          { session: 'b', ...end('4') },
        ],
      },
    });
    const { report } = await project.run(
      '--update-expected',
      '--inputs',
      "b.text: '@1.10'\ntext: 007\nverdict: ''\ntxet: x",
    );
    expect(['a', 'b'].map((name) => project.json(`execution_scripts/a_${name}_expected.json`)[0])).toMatchObject([
      { result: 'pass', messages: [{ message: '007' }] },
      { messages: [{ message: '@1.10' }] },
    ]);
    expect(report.problems).toMatchObject([{ severity: 'warning', message: 'no run used "txet" from inputs' }]);
  });

  it('merge a mapping into credentials from a preset', async () => {
    const project = await inferno
      .project({ [SCRIPT]: oneRun({ suite: 'sample_inputs', preset: 'ward' }, '2.01') })
      .record('--inputs', 'login: { kid: key-1 }');
    expect(project.json(EXPECTED)[0].messages.map(({ message }) => message)).toEqual(
      expect.arrayContaining(['client_id=ward', 'kid=key-1', 'encryption_algorithm=ES384']),
    );
  });
});

describe('a preset file', () => {
  it('reads the environment, but not what commands may not see', async () => {
    const preset = `{ "inputs": [{ "name": "text", "value": "<%= ENV['GREETING'] %>/<%= ENV.fetch("ACTIONS_RUNTIME_TOKEN", 'hidden') %>" }, { "name": "txt" }] }`;
    const project = inferno.project(
      { [SCRIPT]: oneRun({ suite: 'sample_results', preset: 'config/p.json.erb' }, '4'), 'config/p.json.erb': preset },
      { GREETING: 'hi', ACTIONS_RUNTIME_TOKEN: 'token' },
    );
    expect((await project.run('--update-expected')).messages).toContain('"txt" is not an input of the suite');
    expect(project.json(EXPECTED)[0].messages[0].message).toBe('hi/hidden');
  });

  it('must be for the suite', async () => {
    const project = inferno.project({
      [SCRIPT]: oneRun({ suite: 'sample_results', preset: 'p.json' }, '4'),
      'execution_scripts/p.json': { test_suite_id: 'other', inputs: [] },
    });
    expect((await project.run()).messages).toContain('this preset is for suite other');
  });
});

describe('init', () => {
  it('runs the group that --group names, and a wrong id lists the top groups', async () => {
    const project = inferno.project();
    expect((await project.cli('init', 'sample_server', '--group', '9')).text).toMatch(/The suite has 1 \(.+\), 2 \(/);
    await project.cli('init', 'sample_server', '--group', '2');
    expect(parse(project.read('execution_scripts/sample_server.yaml')).steps[0].start_run.runnable).toBe('2');
  });

  it.each(['Sample FHIR Server', 'sample_inputs'])(
    'writes a script for %s that runs, and a valid workflow',
    async (suite) => {
      const project = inferno.project();
      expect((await project.cli('init', suite, '--uses', 'example/action@v1')).code).toBe(0);
      expect([(await project.run()).outcomes, (await project.run()).outcomes]).toEqual([['no-baseline'], ['passed']]);
      expect(await Promise.all(project.files(/^\.github/).map((name) => workflowErrors(project.read(name))))).toEqual([
        [],
        [],
      ]);
      expect(await project.cli('init', suite)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('already exists'),
      });
    },
  );
});

describe('record', () => {
  const clickThrough = async (id, group, inputs, waits = 0) => {
    await inferno.api.start(id, { test_group_id: group }, inputs);
    for (let count = 0; count < waits; count++) await inferno.api.confirm(id);
    await inferno.api.reach(id, 'done');
  };

  it('turns a session with waits into a script that passes', async () => {
    const id = await inferno.api.session('sample_waits');
    await clickThrough(id, 'sample_waits-offer', { offered: 'first try' }, 1);
    await clickThrough(id, 'sample_waits-twice', {}, 2);
    await clickThrough(id, 'sample_waits-offer', { offered: '@not a file' }, 1);
    const project = new Project();
    expect(await project.cli('record', `${inferno.url}/sample_waits/${id}#1.01`)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('was run more than once'),
    });
    const { steps } = parse(project.read('execution_scripts/sample_waits.yaml'));
    expect(steps.map((step) => step.start_run?.runnable ?? step.http_get ?? step.action)).toEqual([
      '1',
      ...Array(2).fill('{wait_outputs.confirm_url}'),
      '4',
      '{wait_outputs.confirm_url}',
      'END_SCRIPT',
    ]);
    expect(project.read(`execution_scripts/${steps[3].start_run.inputs.offered.slice(1)}`)).toBe('@not a file');
    expect((await project.run('-I', inferno.url)).outcomes).toEqual(['passed']);
  });

  it('sends again what an endpoint received, and marks a wait that a person must end', async () => {
    const recorded = async (suite, group, finish) => {
      const id = await inferno.api.session(suite);
      await inferno.api.start(id, group);
      await finish(id, await inferno.api.wait(id));
      await inferno.api.reach(id, 'done');
      const project = inferno.project();
      return { project, ...(await project.cli('record', `${inferno.url}/${suite}/${id}`, '--output', SCRIPT)) };
    };

    const { project } = await recorded(
      'sample_listener',
      { test_suite_id: 'sample_listener' },
      async (id, { outputs }) => {
        await fetch(`${outputs.find(({ name }) => name === 'patient_url').value}&access_token=hunter2-token`);
        await until(async () => (await inferno.api.wait(id)).requests.length === 1);
        await inferno.api.confirm(id);
      },
    );
    expect(parse(project.read(SCRIPT)).steps[1].http).toMatchObject([
      { url: '{inferno_base_url}custom/sample_listener/patient?key=pair&access_token={inputs.access_token}' },
      '{wait_outputs.confirm_url}',
    ]);
    expect((await project.run('--secret-inputs', 'access_token: other')).outcomes).toEqual(['passed']);

    const cancel = (id, wait) => inferno.api.call('DELETE', `test_runs/${wait.test_run_id}`);
    expect((await recorded('sample_waits', { test_group_id: 'sample_waits-endpoint' }, cancel)).stdout).toContain(
      `TODO in ${SCRIPT}: the wait at 2.01`,
    );
  });

  it('keeps what was entered, and leaves out and names the secrets', async () => {
    const id = await inferno.api.session('sample_inputs', { suite_options: [{ id: 'edition', value: 'full' }] });
    await clickThrough(id, 'sample_inputs-types', { line: 'no', colour: 'red', colours: '["blue"]', release: 'R4' });
    const login = {
      auth_type: 'symmetric',
      client_id: 'me',
      client_secret: 'first-secret',
      requested_scopes: 'openid',
      use_discovery: 'true',
      pkce_support: 'enabled',
      pkce_code_challenge_method: 'S256',
      auth_request_method: 'GET',
    };
    await clickThrough(id, 'sample_inputs-credentials', { login: JSON.stringify(login) });
    await clickThrough(id, 'sample_inputs-produce');
    await clickThrough(id, 'sample_inputs-consume', { ticket: 'T-42' });
    const project = inferno.project();
    expect((await project.cli('record', `${inferno.url}/test_sessions/${id}`, '--output', SCRIPT)).stdout).toContain(
      'secret-inputs: login.client_secret',
    );
    const { sessions, steps } = parse(project.read(SCRIPT));
    expect(sessions).toEqual([{ suite: 'sample_inputs', suite_options: { edition: 'full' } }]);
    expect(steps.map((step) => step.start_run?.inputs)).toEqual([
      { line: 'no', colours: ['blue'] },
      { login: { ...login, client_secret: undefined } },
      undefined,
      undefined,
      undefined,
    ]);
    expect(project.read(SCRIPT) + project.read(EXPECTED)).not.toContain('first-secret');
    expect((await project.run('--secret-inputs', 'login: { client_secret: second-secret }')).outcomes).toEqual([
      'passed',
    ]);
  });

  it('sends the request that ended a wait, and check refuses a TODO in its place', async () => {
    const id = await inferno.api.session('sample_waits');
    await inferno.api.start(id, { test_group_id: 'sample_waits-endpoint' });
    const wait = await inferno.api.wait(id);
    const project = new Project();
    const record = () => project.cli('record', `${inferno.url}/sample_waits/${id}`);
    expect(await record()).toMatchObject({ code: 1, stderr: expect.stringContaining('still waiting') });
    await fetch(wait.result_message);
    await inferno.api.reach(id, 'done');
    await record();
    const name = 'execution_scripts/sample_waits.yaml';
    expect(parse(project.read(name)).steps[1].http.url).toBe('{inferno_base_url}custom/sample_waits/ping?key=fixed');
    expect((await project.run('-I', inferno.url)).outcomes).toEqual(['passed']);
    project.write({ [name]: project.read(name).replace('{inferno_base_url}custom', 'TODO') });
    expect(await project.cli('check')).toMatchObject({ code: 3, stdout: expect.stringContaining('http needs a URL') });
    expect(
      (await project.write({ [SCRIPT]: echo() }).cli('record', `${inferno.url}/sample_waits/none`)).stderr,
    ).toContain('has no session "none"');
  });
});
