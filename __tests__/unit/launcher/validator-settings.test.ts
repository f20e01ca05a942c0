import { afterEach, expect, it, vi } from 'vitest';
import { willBeRefused } from '../../../src/diagnosis/terminology-server.js';
import { javaProxyOptions } from '../../../src/launcher/kit/java-proxy.js';
import { validatorEnvironment } from '../../../src/launcher/kit/validator-environment.js';

vi.mock('node:dns/promises', () => ({
  lookup: async (name) => ({
    address:
      { 'corp.example': '10.0.0.8', 'self.example': '127.0.0.1' }[name] ??
      (await Promise.reject(new Error('ENOTFOUND'))),
  }),
}));

afterEach(() => vi.unstubAllEnvs());

it.each([
  ['https://tx.fhir.org/r4', false],
  ['https://172.32.0.1', false],
  ['http://tx.fhir.org/r4', true],
  ['https://172.17.0.1:8443', true],
  ['https://[fd00::1]', true],
  ['https://ontoserver', true],
  ['https://host.docker.internal', true],
])('the validator refuses the terminology server %s: %s', (url, refuses) =>
  expect(willBeRefused(new URL(url))).toBe(refuses),
);

const DIRECT = '-Dhttp.nonProxyHosts=localhost|127.*';

it.each([
  [{}, ''],
  [{ https_proxy: 'http://127.0.0.1:3128' }, ''],
  [{ https_proxy: 'http://self.example:3128' }, ''],
  [{ https_proxy: 'http://corp.example:3128' }, ` -Dhttps.proxyHost=10.0.0.8 -Dhttps.proxyPort=3128 ${DIRECT}`],
  [{ HTTPS_PROXY: 'gate.example:8080' }, ` -Dhttps.proxyHost=gate.example -Dhttps.proxyPort=8080 ${DIRECT}`],
  [
    { http_proxy: 'http://gate.example', NO_PROXY: '10.0.0.0/8, 172.16.0.0/12,10.1.1.1/32,*.a.example,b:443,::1' },
    ` -Dhttp.proxyHost=gate.example -Dhttp.proxyPort=80 ${DIRECT}|10.*|10.1.1.1|a.example|*.a.example|b|*.b`,
  ],
])('under %j, Java gets "%s"', async (variables, options) => {
  for (const name of ['http_proxy', 'https_proxy', 'no_proxy'].flatMap((lower) => [lower, lower.toUpperCase()]))
    vi.stubEnv(name, variables[name]);
  expect(validatorEnvironment('1g', 1, await javaProxyOptions()).JAVA_TOOL_OPTIONS).toBe(`-Xmx1g${options}`);
});
