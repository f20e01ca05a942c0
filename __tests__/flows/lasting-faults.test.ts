import { describe, expect, it } from 'vitest';
import { FAULTS, startProxy, stuckIn } from '../support/fault-proxy.js';
import { sendJson } from '../support/http.js';
import { echo, SCRIPT } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();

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
      expect.stringContaining('did not answer in 0.3 s: the connection was refused'),
    ]);
  });
});
