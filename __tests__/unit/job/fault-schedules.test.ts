import fc from 'fast-check';
import { expect, it, onTestFinished, vi } from 'vitest';
import { runJob } from '../../../src/job/run-job.js';
import { schedule } from '../../../src/job/schedule.js';
import { readSettings } from '../../../src/job/settings.js';
import { Options } from '../../../src/support/options.js';
import { Workspace } from '../../../src/support/workspace.js';
import { FAULTS, stuckIn } from '../../support/fault-proxy.js';
import { end, SCRIPT, script, slow, start, waiting } from '../../support/scripts.js';
import { useInferno } from '../../support/servers.js';
import { overWire } from '../../support/wire.js';

// The schedules play on a clock that moves only when all is idle, so the machine's speed has no part in them.
const wires = vi.hoisted(() => new Map());
vi.mock('../../../src/support/http/network.js', () => ({
  transmit: (url, sending) => wires.get(url.host)(url, sending),
}));
vi.mock('node:timers/promises', () => ({
  setTimeout: (ms, value, { signal } = {}) =>
    new Promise((succeed, fail) => {
      const abort = () => fail(signal.reason);
      signal?.addEventListener('abort', abort);
      setTimeout(() => succeed(signal?.removeEventListener('abort', abort)), ms);
    }),
}));

const inferno = useInferno();
const TWO_RUNS = script('sample_waits', [
  start('4'),
  waiting('4.01', { http_get: '{wait_outputs.confirm_url}&message={wait_outputs.offer}' }),
  { status: 'done', last_completed: '4', start_run: { runnable: '1.03' } },
  end('1.03'),
]);

const EMPTY = { 'an empty list': (response) => response.end('[]'), 'an empty body': (response) => response.end() };
const LASTING = { ...FAULTS, ...EMPTY, running: stuckIn('running'), cancelling: stuckIn('cancelling') };
const at = (faults) => fc.tuple(fc.nat(14), fc.constantFrom(...Object.keys(faults)));
const plan = fc.record({
  regressed: fc.boolean(),
  passing: fc.array(at(FAULTS), { minLength: 1, maxLength: 3 }),
  lasting: fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, at(LASTING)),
});

const ask = (url, { method, body }) => inferno.respond(method, url.pathname + url.search, body);
const pass = (response, forward) => {
  const { status, text } = forward();
  response.writeHead(status).end(text);
};

const runWith = (project, options) =>
  runJob('run', readSettings(new Options((name) => options[name]), project.dir), {
    plan: { paths: [project.path(SCRIPT)], problems: [] },
    workspace: new Workspace(project.dir),
    signal: new AbortController().signal,
    screen: { print() {}, openGroup() {}, closeGroup() {} },
  });

async function onIdleClock(work) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  // Each call leaves its time limit behind, and so many timers would slow the clock down. So they are kept by their tick.
  const due = new Map();
  let tick = 0;
  const timeouts = vi.spyOn(AbortSignal, 'timeout').mockImplementation((ms) => {
    const [controller, at] = [new AbortController(), tick + Math.max(1, Math.ceil(ms / 10))];
    due.set(at, [...(due.get(at) ?? []), controller]);
    return controller.signal;
  });
  onTestFinished(() => (vi.useRealTimers(), timeouts.mockRestore()));
  let result;
  const working = work().then((value) => (result = value));
  while (!result) {
    await Promise.race([working, new Promise(setImmediate)]);
    vi.advanceTimersByTime(10);
    for (const controller of due.get(++tick) ?? []) controller.abort();
    due.delete(tick);
  }
  return result;
}

it.each([
  [3, 'updated'],
  [30, 'timeout'],
])('with a timeout of 1 s, a run of %d s ends as %s, as under the Ruby CLI', async (seconds, outcome) => {
  wires.set('grace.localhost', (url, sending) =>
    overWire(sending, (response) => pass(response, () => ask(url, sending))),
  );
  const project = inferno.project({ [SCRIPT]: slow(seconds, 1) });
  const options = { 'inferno-base-url': 'http://grace.localhost', 'update-expected': 'true' };
  const { report } = await onIdleClock(() => runWith(project, options));
  expect(report.scripts[0].outcome).toBe(outcome);
});

it('1,000 fault schedules give no false green, no second start and no hang', { timeout: 600_000 }, async () => {
  const project = await inferno.project({ [SCRIPT]: TWO_RUNS }).record('--inputs', 'offered: right');

  wires.set(new URL(inferno.url).host, (url, sending) =>
    overWire(sending, (response) => pass(response, () => ask(url, sending))),
  );

  async function play(faults) {
    const { regressed, passing, lasting } = faults;
    const host = `game-${wires.size}.localhost`;
    let [calls, starts] = [0, 0];
    wires.set(host, (url, sending) => {
      const call = calls++;
      const fault =
        lasting && call >= lasting[0] ? LASTING[lasting[1]] : FAULTS[passing.find(([index]) => index === call)?.[1]];
      const forward = () => {
        const reply = ask(url, sending);
        if (url.pathname === '/api/test_runs' && reply.status === 200) starts++;
        return reply;
      };
      return overWire(sending, (response) => (fault ?? pass)(response, forward));
    });
    // A lasting fault uses up the timeout, so it gets a short one. Passing faults get time for three stalls in a row.
    const seconds = lasting ? '1' : '16';
    const given = {
      'inferno-base-url': `http://${host}`,
      'default-poll-timeout': seconds,
      'ready-timeout': seconds,
      inputs: `offered: ${regressed ? 'wrong' : 'right'}`,
    };
    const { report } = await runWith(project, given);

    return {
      ...faults,
      conclusion: report.conclusion,
      outcome: report.scripts[0].outcome,
      problem: report.scripts[0].problems[0]?.message,
      starts,
    };
  }

  const rules = { limit: 100, conflict: () => undefined, costOf: () => 1 };
  const games = await onIdleClock(() => schedule(fc.sample(plan, { seed: 8, numRuns: 1000 }), rules, play));
  expect(games.filter(({ regressed, conclusion }) => regressed && conclusion !== 'failure')).toEqual([]);
  expect(games.filter(({ starts }) => starts > 2)).toEqual([]);
  expect(games.filter(({ regressed, outcome }) => !regressed && outcome === 'mismatch')).toEqual([]);
  expect(
    games.filter(({ lasting, regressed, outcome }) => !lasting && outcome !== (regressed ? 'mismatch' : 'passed')),
  ).toEqual([]);
  expect(new Set(games.map(({ outcome }) => outcome))).toEqual(new Set(['passed', 'mismatch', 'error', 'timeout']));
});
