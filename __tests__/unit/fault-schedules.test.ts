import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runJob } from '../../src/runner/run.js';
import { schedule } from '../../src/runner/schedule.js';
import { readSettings } from '../../src/runner/settings.js';
import { Options } from '../../src/support/options.js';
import { Workspace } from '../../src/support/workspace.js';
import { FAULTS, startProxy, stuckIn } from '../support/fault-proxy.js';
import { end, SCRIPT, script, start, waiting } from '../support/scripts.js';
import { useInferno } from '../support/servers.js';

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

it('1,000 fault schedules give no false green, no second start and no hang', { timeout: 600_000 }, async () => {
  const project = await inferno.project({ [SCRIPT]: TWO_RUNS }).record('--inputs', 'offered: right');

  async function play(faults) {
    const { regressed, passing, lasting } = faults;
    const proxy = await startProxy(inferno.url, () => {
      const call = proxy.calls.length - 1;
      return lasting && call >= lasting[0]
        ? LASTING[lasting[1]]
        : FAULTS[passing.find(([index]) => index === call)?.[1]];
    });
    // A lasting fault uses up the timeout, so it gets a short one. Passing faults get time for three stalls in a row.
    const seconds = lasting ? '1' : '16';
    const given = {
      'inferno-base-url': proxy.url,
      'default-poll-timeout': seconds,
      'ready-timeout': seconds,
      inputs: `offered: ${regressed ? 'wrong' : 'right'}`,
    };
    const { report } = await runJob('run', readSettings(new Options((name) => given[name]), project.dir), {
      plan: { paths: [project.path(SCRIPT)], problems: [] },
      workspace: new Workspace(project.dir),
      signal: new AbortController().signal,
      screen: { print() {}, openGroup() {}, closeGroup() {} },
    });
    await proxy.stop();
    return {
      ...faults,
      conclusion: report.conclusion,
      outcome: report.scripts[0].outcome,
      problem: report.scripts[0].problems[0]?.message,
      starts: proxy.runsStarted(),
    };
  }

  const games = await schedule(fc.sample(plan, { seed: 8, numRuns: 1000 }), 100, () => false, play);
  expect(games.filter(({ regressed, conclusion }) => regressed && conclusion !== 'failure')).toEqual([]);
  expect(games.filter(({ starts }) => starts > 2)).toEqual([]);
  expect(games.filter(({ regressed, outcome }) => !regressed && outcome === 'mismatch')).toEqual([]);
  expect(
    games.filter(({ lasting, regressed, outcome }) => !lasting && outcome !== (regressed ? 'mismatch' : 'passed')),
  ).toEqual([]);
  expect(new Set(games.map(({ outcome }) => outcome))).toEqual(new Set(['passed', 'mismatch', 'error', 'timeout']));
});
