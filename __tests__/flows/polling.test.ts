import { describe, expect, it } from 'vitest';
import { startProxy } from '../support/fault-proxy.js';
import { SCRIPT, slow } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();

describe('polling', () => {
  it('fetches the tree and the results once, and backs off', async () => {
    const proxy = await forTest(startProxy(inferno.url));
    await inferno.project({ [SCRIPT]: slow(3) }).record('-I', proxy.url);
    expect([proxy.count(/results/), proxy.count(/test_sessions(\/\w+)?$/)]).toEqual([1, 1]);
    expect(proxy.count(/last_test_run/)).toBeLessThan(50);
  });

  it('keeps to a fixed interval', async () => {
    const proxy = await forTest(startProxy(inferno.url));
    await inferno.project({ [SCRIPT]: slow(0.5) }).record('-I', proxy.url, '--poll-interval', '2');
    expect(proxy.count(/last_test_run/)).toBeLessThan(5);
  });
});
