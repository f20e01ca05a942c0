import { describe, expect, it } from 'vitest';
import { FAULTS, startProxy, stuckIn } from '../support/fault-proxy.js';
import { sendJson } from '../support/http.js';
import { echo, end, SCRIPT, script, slow, start, waiting } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();
const TWO_RUNS = script('sample_waits', [
  start('4', { offered: 'x' }),
  waiting('4.01'),
  { status: 'done', last_completed: '4', start_run: { runnable: '1.03' } },
  end('1.03'),
]);
const kindOf = (call) => call.replace(/\/[\w-]{8,}(?=\/|\?|$)/, '/ID').replace(/\?.*/, '');

describe('passing faults', () => {
  it.each(Object.keys(FAULTS))(
    '%s, on the first try of every call, changes no verdict and starts no run twice',
    async (fault) => {
      const project = await inferno.project({ [SCRIPT]: TWO_RUNS }).record();
      const seen = new Set();
      let starts = 0;
      const proxy = await forTest(
        startProxy(inferno.url, (call) => {
          const kind = call === 'POST test_runs' ? `${call} ${starts++ > 1}` : kindOf(call);
          return seen.size < seen.add(kind).size ? FAULTS[fault] : undefined;
        }),
      );
      const { outcomes, stdout } = await project.run('-I', proxy.url, '-t', '6', '--ready-timeout', '6');
      expect([outcomes, proxy.runsStarted()]).toEqual([['passed'], 2]);
      expect(stdout).toContain('retrying');
    },
  );

  it('a start that Inferno acts on only after our first looks is not sent again', async () => {
    const project = await inferno.project({ [SCRIPT]: echo() }).record();
    let late;
    const proxy = await forTest(
      startProxy(inferno.url, (call) => {
        if (call === 'POST test_runs' && !late) return (response, forward) => ((late = forward), response.destroy());
        if (!call.includes('last_test_run') || proxy.count(/last_test_run/) !== 3) return undefined;
        return async (response, forward) => (await late(), response.end((await forward()).text));
      }),
    );
    expect([(await project.run('-I', proxy.url)).outcomes, proxy.count(/POST test_runs/)]).toEqual([['passed'], 1]);
  });

  it('a restart in the middle of a run changes no verdict', async () => {
    const project = await inferno.project({ [SCRIPT]: slow(0.5) }).record();
    let polls = 0;
    const proxy = await forTest(
      startProxy(inferno.url, (call) =>
        call.includes('last_test_run') && ++polls === 4 ? () => proxy.restart(1500) : undefined,
      ),
    );
    expect([(await project.run('-I', proxy.url)).outcomes, proxy.runsStarted()]).toEqual([['passed'], 1]);
  });

  it('a reply that is only slow is still taken', async () => {
    const project = await inferno.project({ [SCRIPT]: echo() }).record();
    const late = async (response, forward) => setTimeout(({ text }) => response.end(text), 3000, await forward());
    const proxy = await forTest(startProxy(inferno.url, (call) => (call.endsWith('/results') ? late : undefined)));
    expect((await project.run('-I', proxy.url, '-t', '6')).outcomes).toEqual(['passed']);
  });

  it('Retry-After is kept to', async () => {
    const proxy = await forTest(
      startProxy(inferno.url, (call) =>
        proxy.count(/test_suites/) === 1 && call.includes('test_suites')
          ? (response) => response.writeHead(429, { 'retry-after': '1' }).end()
          : undefined,
      ),
    );
    await inferno.project({ [SCRIPT]: echo() }).record('-I', proxy.url);
    const [first, second] = proxy.calls.filter(({ name }) => name.includes('test_suites'));
    expect(second.at - first.at).toBeGreaterThan(900);
  });
});

describe('lasting faults', () => {
  /** Hits the first script only. */
  async function withFault(pattern, fault) {
    const project = await inferno.project({ [SCRIPT]: echo(), 'execution_scripts/b.yaml': echo() }).record();
    const proxy = await forTest(
      startProxy(inferno.url, (call) =>
        proxy.count(/POST test_sessions/) === 1 && proxy.count(/POST test_runs/) > 0 && pattern.test(call)
          ? fault
          : undefined,
      ),
    );
    return { ...(await project.run('-I', proxy.url, '-t', '1.5', '--fail-on', 'regression')), proxy };
  }

  it.each([
    ['database is locked', /last_test_run/, FAULTS['database is locked']],
    ['HTML page', /POST test_runs/, FAULTS['a gateway page']],
    ['no full reply', /results/, FAULTS['a stalled reply']],
    ['cut short', /last_test_run/, (response) => response.end()],
    ['no results', /results/, (response) => sendJson(response, 200, [])],
  ])("%s ends the script as Inferno's fault, and the next one runs", async (words, pattern, fault) => {
    const { code, outcomes, script: first, proxy } = await withFault(pattern, fault);
    expect([code, outcomes]).toEqual([3, ['error', 'passed']]);
    expect(first.problems).toContainEqual(
      expect.objectContaining({ cause: 'inferno', message: expect.stringContaining(words) }),
    );
    expect(first.sessions[0].differences).toEqual([]);
    expect(proxy.runsStarted()).toBeLessThanOrEqual(2);
  });

  it("an empty list of suites is Inferno's fault, and no script's known error", async () => {
    const proxy = await forTest(
      startProxy(inferno.url, (call) =>
        call === 'GET test_suites' ? (response) => sendJson(response, 200, []) : undefined,
      ),
    );
    const project = inferno.project({ 'execution_scripts/a_error.yaml': echo() });
    const { code, script: first } = await project.run('-I', proxy.url, '--known-errors');
    expect([code, first]).toMatchObject([3, { outcome: 'error', problems: [{ cause: 'inferno' }] }]);
  });

  it.each(['running', 'cancelling'])('a run stuck in %s times out', async (status) => {
    const { outcomes, messages } = await withFault(/last_test_run/, stuckIn(status));
    expect(outcomes).toEqual(['timeout', 'passed']);
    expect(messages).toMatch(new RegExp(`Inferno has not finished .* still ${status}[^]*worker is stuck`));
  });
});

describe('a wrong address', () => {
  it('with a path too many says where Inferno is', async () => {
    const { report, code } = await inferno
      .project({ [SCRIPT]: echo() })
      .run('-I', `${inferno.url}/suites/`, '--fail-on', 'never');
    expect([code, report.problems[0].hint]).toEqual([3, `The base path is wrong: Inferno answers at ${inferno.url}.`]);
  });

  it('where nothing answers says so once the time is up', async () => {
    const { report, outcomes } = await inferno
      .project({ [SCRIPT]: echo() })
      .run('-I', 'http://127.0.0.1:1', '--ready-timeout', '0.3');
    expect([outcomes, report.problems[0].message]).toEqual([
      ['error'],
      expect.stringContaining('did not answer in 0.3 s: connect ECONNREFUSED'),
    ]);
  });
});
