import { describe, expect, it } from 'vitest';
import { FAULTS, startProxy } from '../support/fault-proxy.js';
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
    expect((await project.run('-I', proxy.url, '-t', '8')).outcomes).toEqual(['passed']);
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
