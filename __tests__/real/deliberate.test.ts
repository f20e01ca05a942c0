// Each row of "Deliberate differences" in docs/cli.md that both CLIs can show: what Ruby does, and what we do.
import { expect, it } from 'vitest';
import { FAULTS, startProxy } from '../support/fault-proxy.js';
import { Project } from '../support/project.js';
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
} from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';
import { rubyCli } from './ruby.js';

const inferno = useInferno();

/** Gives `look`'s answer for the Ruby CLI, then for ours. */
function sides(files, look, flags = () => []) {
  const attempt = async (run) => {
    const project = new Project(files, { INFERNO_BASE_URL: inferno.url });
    const result = await run(project, ['execute_script', SCRIPT, '--allow-commands', '-p', '0.2', ...(await flags())]);
    const session = /sample_\w+\/(\w+)/.exec(result.stderr)?.[1];
    const messages = async () =>
      (await inferno.api.results(session)).flatMap(
        (stored) => stored.messages?.[0].message ?? stored.result_message ?? [],
      );
    return look({ ...result, project, session, messages });
  };
  return Promise.all([
    attempt((project, args) => rubyCli(args, project.dir)),
    attempt((project, args) => project.cli(...args)),
  ]);
}

const itsMessages = ({ messages }) => messages();
const exitCode = ({ code }) => code;
const asText = (value) =>
  `sessions: [{ suite: sample_results }]\nsteps: [{ status: created, start_run: { runnable: 4, inputs: { text: ${value} } } }, { status: done, last_completed: 4, action: END_SCRIPT }]`;

it.each([
  ['5.10', '5.1'],
  ['007', '7'],
  ['no', 'false'],
])('%s stays as written', async (written, ruby) => {
  expect(await sides({ [SCRIPT]: asText(written) }, itsMessages)).toEqual([[ruby], [written]]);
});

it('after a timeout, results are saved and the run is cancelled', async () => {
  const look = async ({ project, session }) => [
    project.files(/actual_results/).length,
    (await inferno.api.lastRun(session)).status,
  ];
  expect(await sides({ [SCRIPT]: slow(10, 1) }, look)).toEqual([
    [0, 'running'],
    [1, 'cancelling'],
  ]);
});

it('after a failed command the run is cancelled, and no expected file is written', async () => {
  const look = async ({ project, session }) => [
    project.files(/expected/).length,
    (await inferno.api.lastRun(session)).status,
  ];
  expect(await sides({ [SCRIPT]: offer('', { command: 'false' }) }, look)).toEqual([
    [1, 'waiting'],
    [0, 'done'],
  ]);
});

it('after an error result, results are saved and the error is shown', async () => {
  const look = ({ project, text }) => [project.files(/actual_results/).length, text.includes('the test has a bug')];
  expect(await sides({ [SCRIPT]: oneRun('sample_results', '2') }, look)).toEqual([
    [0, false],
    [1, true],
  ]);
});

it('no results do not pass', async () => {
  expect(
    await sides(
      { [SCRIPT]: script('sample_results', [{ status: 'created', action: 'END_SCRIPT' }]), [EXPECTED]: [] },
      exitCode,
    ),
  ).toEqual([0, 3]);
});

it('a slash after {inferno_base_url} is not doubled', async () => {
  expect(
    await sides({ [SCRIPT]: echo({ text: '{inferno_base_url}/a' }) }, itsMessages, () => ['-I', inferno.url]),
  ).toEqual([[`${inferno.url}//a`], [`${inferno.url}/a`]]);
});

it('{inferno_base_url} has a value without -I', async () => {
  expect(await sides({ [SCRIPT]: echo({ text: 'at {inferno_base_url}.' }) }, itsMessages)).toEqual([
    ['at .'],
    [`at ${inferno.url}/.`],
  ]);
});

it('a misspelt input and a missing required one get warnings', async () => {
  const look = ({ text }) => [
    text.includes('Did you mean line?'),
    text.includes('nothing supplies the required input line'),
  ];
  expect(await sides({ [SCRIPT]: oneRun('sample_inputs', '1.01', { lime: 'x' }) }, look)).toEqual([
    [false, false],
    [true, true],
  ]);
});

it("a token's value is not shell code", async () => {
  const files = { [SCRIPT]: offer('$(touch made)', { command: `echo "{wait_outputs.offer}"; ${CONFIRM}` }) };
  expect(await sides(files, ({ project }) => project.files(/^made$/))).toEqual([['made'], []]);
});

it("a token's value names no file, and a long one is fetched", async () => {
  const run = (session, runnable, inputs) => ({ start_run: { session, runnable, inputs } });
  const files = {
    'execution_scripts/name.txt': '@private.txt',
    'execution_scripts/private.txt': 'private',
    [SCRIPT]: {
      sessions: [
        { suite: 'sample_inputs', name: 'b' },
        { suite: 'sample_waits', name: 'a' },
      ],
      steps: [
        { session: 'b', status: 'created', ...run('a', '4', { offered: '@name.txt' }), next_poll_session: 'a' },
        {
          session: 'a',
          ...waiting('4.01', run('b', '3', { doctor: '{wait_outputs.offer}', nurse: '{wait_outputs.long_text}' })),
          next_poll_session: 'b',
        },
        { session: 'b', ...end('3') },
      ],
    },
  };
  expect(await sides(files, itsMessages)).toEqual([
    ['Hello, private.', expect.stringContaining('too large')],
    ['Hello, @private.txt.', `Hello, ${'0123456789'.repeat(1200)}.`],
  ]);
});

it('a lost reply is retried', async () => {
  const faulty = async () => [
    '-I',
    (
      await forTest(
        startProxy(inferno.url, (call) => (call === 'POST test_runs' ? FAULTS['a 504 after acting'] : undefined)),
      )
    ).url,
  ];
  expect(await sides({ [SCRIPT]: echo() }, ({ project }) => project.files(/expected/), faulty)).toEqual([
    [],
    [EXPECTED],
  ]);
});

it('a wait that ends by itself is no fault under a quick poll', async () => {
  // It ends once a CLI has had one full look at it and asks again, however slow the machine is.
  const endingOnceSeen = async () => {
    let looks = 0;
    const beforePoll = (session) => async (response, forward) => {
      const isWaiting = (await inferno.api.lastRun(session))?.status === 'waiting';
      if (isWaiting && ++looks === 1) await inferno.api.wait(session);
      if (isWaiting && looks === 2) await inferno.api.confirm(session);
      const { status, text } = await forward();
      response.writeHead(status).end(text);
    };
    const proxy = await forTest(
      startProxy(inferno.url, (call) => {
        const [, session] = /^GET test_sessions\/(\w+)\/last_test_run/.exec(call) ?? [];
        return session && beforePoll(session);
      }),
    );
    return ['-I', proxy.url];
  };
  const messages = await sides({ [SCRIPT]: oneRun('sample_waits', '4') }, itsMessages, endingOnceSeen);
  expect(messages).toEqual([['Test cancelled by user'], []]);
});

it("a session's value is found for a name with capitals", async () => {
  const steps = [
    start('1.03', { mixedCase: 'kept' }),
    { status: 'done', last_completed: '1.03', start_run: { runnable: '1' } },
    end('1'),
  ];
  const look = async ({ messages }) => (await messages()).find((message) => message.startsWith('release'));
  expect(await sides({ [SCRIPT]: script('sample_inputs', steps) }, look)).toEqual([
    'release=R4 trace= mixedCase=',
    'release=R4 trace= mixedCase=kept',
  ]);
});

it("execute's inputs beat the preset's", async () => {
  const args = 'execute -s sample_inputs -P ward -t 3.01 -i doctor:given -o json'.split(' ');
  const outputs = await Promise.all([rubyCli(args), inferno.project().cli(...args)]);
  expect(outputs.map(({ stdout }) => /Hello, \w+/.exec(stdout)[0])).toEqual(['Hello, doctor', 'Hello, given']);
});
