import { describe, expect, it } from 'vitest';
import {
  CONFIRM,
  echo,
  end,
  EXPECTED,
  offer,
  oneRun,
  SCRIPT,
  script,
  slow,
  start,
  waiting,
  WITH_COMMANDS,
} from '../support/scripts.js';
import { useInferno } from '../support/servers.js';

const inferno = useInferno();
const messagesOf = (project, file = EXPECTED) =>
  project
    .json(file)
    .flatMap((result) => [result.result_message, ...(result.messages ?? []).map(({ message }) => message)])
    .filter(Boolean);
const statusOf = async ({ script: { sessions } }, index = 0) => (await inferno.api.lastRun(sessions[index].id))?.status;

describe('the sample scripts', () => {
  it('pass against the results recorded from real Inferno', async () => {
    const { code, outcomes, report } = await inferno.project().withSamples().run();
    expect(outcomes).toEqual(Array(9).fill('passed'));
    expect(report.scripts.flatMap(({ problems }) => problems)).toEqual([]);
    expect(report.scripts.find(({ path }) => path.includes('by_group')).sessions[0].expectedReason).toContain(
      'configuration_messages matches',
    );
    expect(code).toBe(0);
  });

  it('go on after one fails, and leave the CSV and results beside the expected file', async () => {
    await inferno.regress();
    const project = inferno.project().withSamples();
    const { code, outcomes, stdout } = await project.run('execution_scripts/s*.yaml');
    expect([code, outcomes]).toEqual([3, ['mismatch', 'passed', 'passed']]);
    expect(stdout).toContain('regression 2.2.10 Patient has birthDate: pass → fail, also in parents 2.2, 2, suite');
    expect(stdout).toContain('version [-1.0-]{+2.0+} of');
    expect(
      project.files(/^execution_scripts\/server_(actual_results_\d{8}_\d{6}\.json|compared_results_\d{8}_\d{6}\.csv)$/),
    ).toHaveLength(2);
  });
});

describe('expected files', () => {
  it('writes a missing one and fails, then passes', async () => {
    const project = inferno.project({ [SCRIPT]: echo({ text: 'hi' }) });
    expect(await project.run('--retries', '2')).toMatchObject({ code: 3, outcomes: ['no-baseline'] });
    expect(project.json(EXPECTED)).toEqual([
      {
        test_id: 'sample_results-echo-repeats',
        result: 'pass',
        messages: [{ type: 'info', message: 'hi' }],
        findings: [],
        tested_with: expect.objectContaining({ inferno_core: '1.6.0' }),
      },
      { test_group_id: 'sample_results-echo', result: 'pass' },
    ]);
    expect(await project.run()).toMatchObject({ code: 0, outcomes: ['passed'] });
  });

  it('reports missing and additional results', async () => {
    const project = await inferno.project({ [SCRIPT]: echo() }).record();
    const { script: ran } = await project.write({ [SCRIPT]: slow(0) }).run();
    const tests = ran.sessions[0].differences.filter(({ foldedUnder }) => !foldedUnder);
    expect(tests.map(({ kind, shortId }) => `${kind} ${shortId}`)).toEqual([
      'missing 4.01',
      'additional 3.01',
      'additional 3.02',
    ]);
  });

  it('takes the first alternate whose conditions all hold', async () => {
    const alternate = (file, ...when) => ({ file, when });
    const config = {
      alternate_expected_files: [
        alternate(
          'no.json',
          { field: 'inputs.text', matches: '^hi$' },
          { field: 'inferno_base_url', not_matches: '^http:' },
        ),
        alternate(
          'yes.json',
          { field: 'configuration_messages', not_matches: '.' },
          { field: 'inferno_base_url', matches: '^http:' },
        ),
        alternate('late.json', { field: 'inputs.text', matches: 'hi' }),
      ],
    };
    const project = await inferno.project({ [SCRIPT]: echo({ text: 'hi' }, config) }).record();
    expect(project.files(/^execution_scripts.*json$/)).toEqual(['execution_scripts/yes.json']);
  });

  it('fails a script that has no results, even against an empty list', async () => {
    const project = inferno.project({
      [SCRIPT]: script('sample_results', [{ status: 'created', action: 'END_SCRIPT' }]),
      [EXPECTED]: [],
    });
    expect(await project.run()).toMatchObject({
      code: 3,
      outcomes: ['error'],
      messages: expect.stringContaining('no results'),
    });
  });

  it('lets a session of a script override what is compared', async () => {
    const project = await inferno.project({ [SCRIPT]: echo({ text: 'one' }) }).record();
    const config = { compare_messages: true, sessions: { sample_results: { compare_messages: false } } };
    expect((await project.write({ [SCRIPT]: echo({ text: 'two' }, config) }).run()).outcomes).toEqual(['passed']);
    expect((await project.write({ [SCRIPT]: echo({ text: 'two' }) }).run('--no-compare-messages')).outcomes).toEqual([
      'passed',
    ]);
    expect((await project.run()).outcomes).toEqual(['mismatch']);
  });

  it('compares requests and inputs only when asked', async () => {
    const read = (id, config) => ({
      [SCRIPT]: oneRun({ suite: 'sample_server', preset: 'local_server' }, '2.1', { patient_id: id }, config),
    });
    const plain = { compare_result_message: false, server_may_fail: true };
    const all = { ...plain, compare_requests: true, compare_io: true };
    const project = await inferno.project(read('first', all)).record();
    expect((await project.write(read('second', plain)).run()).outcomes).toEqual(['passed']);
    const { changes } = (await project.write(read('second', all)).run()).script.sessions[0].differences.find(
      ({ shortId }) => shortId === '2.1.01',
    );
    expect(changes).toMatchObject([
      { part: 'requests', actual: `outgoing GET 404: ${inferno.fhirUrl}/Patient/second` },
      { part: 'inputs', expected: 'patient_id: first', actual: 'patient_id: second' },
    ]);
  });
});

describe('inputs and tokens', () => {
  it.each(['5.10', '007', 'no', '1_000', '12:30'])('sends %s as written', async (text) => {
    const steps = `[{ status: created, start_run: { runnable: 4, inputs: { text: ${text} } } }, { status: done, last_completed: 4, action: END_SCRIPT }]`;
    expect(
      messagesOf(
        await inferno.project({ [SCRIPT]: `sessions: [{ suite: sample_results }]\nsteps: ${steps}` }).record(),
      ),
    ).toEqual([text]);
  });

  it('runs 2.2.10, not 2.2.1, and reads 1.10 as text', async () => {
    const text =
      'sessions: [{ suite: sample_server, preset: local_server }]\nsteps:\n- { status: created, start_run: { runnable: 2.2.10, inputs: { patient_json: {} } } }\n- { status: done, last_completed: 2.2.10, action: END_SCRIPT }';
    expect(messagesOf(await inferno.project({ [SCRIPT]: text }).record())).toEqual(['Patient.birthDate is missing.']);
  });

  it("takes the script's value, else the session's, else the default", async () => {
    const steps = [
      start('1.03', { mixedCase: 'kept', trace: 'old' }),
      {
        status: 'done',
        last_completed: '1.03',
        start_run: { runnable: '1', inputs: { line: 'x', trace: 'new', mixedCase: ' ' } },
      },
      end('1'),
    ];
    expect(messagesOf(await inferno.project({ [SCRIPT]: script('sample_inputs', steps) }).record())).toContain(
      'release=R4 trace=new mixedCase=kept',
    );
  });

  it('fills every token once, reads no file for a value that starts with @, and fetches a long output', async () => {
    const text =
      '{inferno_base_url} {session_id} {a.session_id} {result_message} {a.result_message} {a.wait_outputs.long_text}';
    const run = (session, runnable, inputs) => ({ start_run: { session, runnable, inputs } });
    const project = inferno.project({
      'execution_scripts/secret.txt': 'from the file',
      [SCRIPT]: {
        sessions: [
          { suite: 'sample_waits', name: 'a' },
          { suite: 'sample_results', name: 'b' },
          { suite: 'sample_inputs', name: 'c' },
        ],
        steps: [
          { session: 'a', status: 'created', ...run('a', '4', { offered: '@offered.txt' }) },
          { session: 'a', ...waiting('4.01', run('{b.session_id}', '4', { text })), next_poll_session: 'b' },
          {
            session: 'b',
            status: 'done',
            last_completed: '4',
            ...run('c', '3', { doctor: '{a.wait_outputs.offer}', nurse: { said: '{a.wait_outputs.offer}' } }),
            next_poll_session: 'c',
          },
          {
            session: 'c',
            status: 'done',
            last_completed: '3',
            http_get: '{a.wait_outputs.confirm_url}',
            next_poll_session: 'a',
          },
          { session: 'a', ...end('4') },
        ],
      },
      'execution_scripts/offered.txt': '@secret.txt "{session_id}"',
    });
    const { id } = (await project.run('--update-expected')).script.sessions[0];
    expect(messagesOf(project, 'execution_scripts/a_b_expected.json')).toEqual([
      `${inferno.url}/ ${id} ${id} Take the offer. Take the offer. ${'0123456789'.repeat(1200)}`,
    ]);
    expect(messagesOf(project, 'execution_scripts/a_c_expected.json')).toEqual([
      'Hello, @secret.txt "{session_id}".',
      'Hello, {"said":"@secret.txt \\"{session_id}\\""}.',
    ]);
  });

  it('runs a script in the older format', async () => {
    const steps = [start('1'), { status: 'done', last_test: '1.02', command: 'END_SCRIPT' }];
    const { outcomes, messages } = await inferno
      .project({ [SCRIPT]: script({ suite_id: 'sample_server', preset_id: 'local_server' }, steps) })
      .run('--update-expected');
    expect(outcomes).toEqual(['updated']);
    expect(messages).toContain('last_test is from an older script format');
  });
});

describe('scripts that go wrong', () => {
  it('cancels an unmatched wait, says which step to add, and writes no baseline', async () => {
    const project = inferno.project({ [SCRIPT]: oneRun('sample_waits', '1') });
    const result = await project.run('--update-expected');
    expect(result.outcomes).toEqual(['error']);
    expect(result.messages).toMatch(
      /unmatched state.*\nAdd a step with status: waiting, last_completed: 1\.01\nThe wait offers \{wait_outputs\.confirm_url\}/,
    );
    expect(result.script.sessions[0].counts).toEqual({ cancel: 3 });
    expect(project.files(/expected/)).toEqual([]);
  });

  it('still compares after an unmatched end, and fails though the results match', async () => {
    const project = await inferno.project({ [SCRIPT]: echo() }).record();
    const { script: ran, code } = await project
      .write({ [SCRIPT]: script('sample_results', [start('4'), end('3')]) })
      .run('--fail-on', 'regression');
    expect([code, ran.outcome, ran.sessions[0].matched]).toEqual([3, 'error', true]);
  });

  it.each([
    [
      'done',
      script('sample_results', [
        start('4'),
        { status: 'done', last_completed: '4', start_run: { runnable: '4' } },
        end('3'),
      ]),
    ],
    ['waiting', offer('', { command: 'true' })],
  ])('detects a loop on %s', async (_, looping) => {
    const result = await inferno.project({ [WITH_COMMANDS]: looping }).run();
    expect(result).toMatchObject({ outcomes: ['error'], messages: expect.stringContaining('loop detected') });
    expect(await statusOf(result)).toBe('done');
  });

  it("shows a failed command's output, saves the results, then cancels the run", async () => {
    const result = await inferno
      .project({ [WITH_COMMANDS]: offer('', { command: 'echo no browser >&2; exit 7' }) })
      .run();
    expect(result.messages).toContain('the command exited with code 7\nno browser');
    expect(result.script.sessions[0]).toMatchObject({
      counts: { wait: 1 },
      actualFile: expect.stringContaining('results/execution_scripts/a_with_commands_actual'),
    });
    expect(await statusOf(result)).toBe('done');
  });

  it('times out with the last test and the progress, saves the results and cancels', async () => {
    const result = await inferno.project({ [SCRIPT]: slow(10, 1) }).run();
    expect(result.outcomes).toEqual(['timeout']);
    expect(result.messages).toContain('still running; 1 of 2 tests finished, the last 3.01 (Warms up)');
    expect(result.script.sessions[0].actualFile).toBeDefined();
    expect(await statusOf(result)).not.toBe('running');
  });

  it.each(['WAIT', 'NOOP'])('times out on a %s that never ends', async (action) => {
    const result = await inferno.project({ [SCRIPT]: offer('', { action }) }).run('-t', '1');
    expect(result).toMatchObject({ outcomes: ['timeout'], messages: expect.stringContaining('still waiting at 4.01') });
    expect(await statusOf(result)).toBe('done');
  });

  it("shows an error result's message and compares nothing", async () => {
    const project = inferno.project({ [SCRIPT]: oneRun('sample_results', '2') });
    const { outcomes, messages, script: ran } = await project.run('--update-expected');
    expect(outcomes).toEqual(['error']);
    expect(messages).toContain('2.01 (Raises) ended in an error: Error: the test has a bug');
    expect(ran.sessions[0].actualFile).toBeDefined();
    expect(project.files(/expected/)).toEqual([]);
  });

  it('names the nearest output for a token that has no value', async () => {
    const { messages } = await inferno
      .project({ [SCRIPT]: offer('', { http_get: '{wait_outputs.confirm_uri}' }) })
      .run();
    expect(messages).toContain('has no output "confirm_uri"\nDid you mean confirm_url?');
  });

  it('gives known errors their meaning', async () => {
    const at = (name) => `execution_scripts/${name}_error.yaml`;
    const project = await inferno
      .project({ [at('c_matched')]: echo(), [at('d_differs')]: echo(), [at('e_has_file')]: echo() })
      .record();
    project.write({
      [at('a_raises')]: oneRun('sample_results', '2'),
      [at('b_no_suite')]: oneRun('nothing', '2'),
      [at('c_matched')]: script('sample_results', [start('4')]),
      [at('d_differs')]: script('sample_results', [start('4', { text: 'other' })]),
      [at('e_has_file')]: oneRun('sample_results', '2'),
      [at('f_unreadable')]: 'steps: [',
    });
    expect((await project.run('--known-errors')).outcomes).toEqual([
      'known-error',
      'known-error',
      'known-error',
      'error',
      'error',
      'invalid',
    ]);
    expect((await project.run()).outcomes).not.toContain('known-error');
    expect(
      (await project.run('--known-errors', at('a_raises'), '-I', 'http://127.0.0.1:1', '--ready-timeout', '0'))
        .outcomes,
    ).toEqual(['error']);
  });
});

describe('waits', () => {
  it('lets a wait end by itself with no step for it, however fast the poll', async () => {
    expect(
      (await inferno.project({ [SCRIPT]: oneRun('sample_waits', '3') }).run('--update-expected', '-p', '0.01'))
        .outcomes,
    ).toEqual(['updated']);
  });

  it.each(['5', '5.1'])("acts only once a slow group's result is written, when %s is run", async (runnable) => {
    const result = await inferno
      .project({ [SCRIPT]: script('sample_waits', [start(runnable), waiting('5.1.01'), end(runnable)]) })
      .run('--update-expected');
    // Had the script acted too early, the group's verdict on the wait would be missing, or would come last.
    const all = await (
      await fetch(`${inferno.url}/api/test_sessions/${result.script.sessions[0].id}/results?all=true`)
    ).json();
    const ofGroup = all.filter(({ test_group_id: id }) => id?.endsWith('slow_parent'));
    ofGroup.sort((a, b) => a.created_at.localeCompare(b.created_at));
    expect(ofGroup.map(({ result: status }) => status).join(' ')).toMatch(/^(skip )+pass( pass)*$/);
  });

  it('starts the poll timeout when the command ends', async () => {
    const project = inferno.project({ [WITH_COMMANDS]: offer('', { command: `sleep 2.5; ${CONFIRM}`, timeout: 2 }) });
    expect((await project.run('--update-expected')).outcomes).toEqual(['updated']);
  });

  it('lets another session finish before its results are taken', async () => {
    const project = inferno.project({
      [SCRIPT]: {
        sessions: [
          { suite: 'sample_results', name: 'a' },
          { suite: 'sample_results', name: 'b' },
        ],
        steps: [
          {
            session: 'a',
            status: 'created',
            start_run: { session: 'a', runnable: '3', inputs: { seconds: '1' } },
            next_poll_session: 'b',
          },
          { session: 'b', status: 'created', action: 'END_SCRIPT' },
        ],
      },
    });
    expect((await project.run('--update-expected')).script.sessions[0].counts).toEqual({ pass: 2 });
  });

  it('cancels a wait that the script ends on, after taking the results', async () => {
    const result = await inferno
      .project({ [SCRIPT]: script('sample_waits', [start('4'), waiting('4.01', { action: 'END_SCRIPT' })]) })
      .run('--update-expected');
    expect([result.script.sessions[0].counts, await statusOf(result)]).toEqual([{ wait: 1 }, 'done']);
  });

  it('warns of a 4xx from http_get, and fails on a bad URL or no connection', async () => {
    const project = inferno.project({
      'execution_scripts/1.yaml': script('sample_waits', [
        start('3'),
        waiting('3.01', { http_get: '{inferno_base_url}/api/test_runs/none' }),
        end('3'),
      ]),
      'execution_scripts/2.yaml': offer('file:///etc/hostname', { http_get: '{wait_outputs.offer}' }),
      'execution_scripts/3.yaml': offer('', { http_get: 'http://127.0.0.1:1/' }),
    });
    const { report, outcomes } = await project.run('--update-expected');
    expect(outcomes).toEqual(['updated', 'error', 'error']);
    expect(report.scripts.map(({ problems }) => problems[0].message)).toEqual([
      expect.stringContaining('HTTP 404'),
      expect.stringContaining('not an http or https URL'),
      expect.stringContaining('could not reach'),
    ]);
  });
});
