import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:https';
import { expect, it, onTestFinished } from 'vitest';
import { startSimulator } from '../simulator/server.js';
import { startProxy } from '../support/fault-proxy.js';
import { Project } from '../support/project.js';
import { echo, SCRIPT } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();

it('goes through the proxy that the environment names, except to loopback', async () => {
  const proxy = await forTest(startProxy(inferno.url));
  const project = new Project({ [SCRIPT]: echo() }, { HTTP_PROXY: proxy.url.replace('http://', '') });
  // The name is never looked up: only the proxy can reach it.
  await project.record('-I', 'http://inferno.localhost');
  expect(new Set(proxy.calls.splice(0).map(({ headers }) => headers.host))).toEqual(new Set(['inferno.localhost']));
  expect([(await project.run('-I', inferno.url)).code, proxy.calls]).toEqual([0, []]);
});

it('trusts ca-certificate and NODE_EXTRA_CA_CERTS, and names the first when a certificate is not trusted', async (context) => {
  context.skip(Boolean(spawnSync('openssl', ['version']).error), 'needs openssl');
  const project = new Project({ [SCRIPT]: echo() });
  const request =
    'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem';
  execFileSync('openssl', request.split(' '), { cwd: project.dir, stdio: 'ignore' });
  const { handler } = await forTest(startProxy(inferno.url));
  const server = createServer({ key: project.read('key.pem'), cert: project.read('cert.pem') }, handler).listen(
    0,
    '127.0.0.1',
  );
  await once(server, 'listening');
  onTestFinished(() => server.close());
  const url = `https://127.0.0.1:${server.address().port}`;

  expect((await project.run('-I', url)).report.problems[0].hint).toContain('ca-certificate');
  project.env = { NODE_EXTRA_CA_CERTS: project.path('cert.pem') };
  expect((await project.run('-I', url)).outcomes).toEqual(['no-baseline']);
  project.env = {};
  expect((await project.run('-I', url, '--ca-certificate', 'cert.pem')).outcomes).toEqual(['passed']);
  expect((await project.cli('suites', '-I', url, '--ca-certificate', 'cert.pem')).stdout).toContain('sample_results');
  for (const [file, words] of [
    ['absent.pem', 'absent.pem does not exist'],
    ['key.pem', 'key.pem is not a certificate'],
  ])
    expect(await project.cli('run', '--ca-certificate', file)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(words),
    });
});

it('sends the credentials in a URL, and shows them nowhere', async () => {
  const proxy = await forTest(startProxy(inferno.url));
  const project = new Project({ [SCRIPT]: echo({ text: '{inferno_base_url}' }) });
  const { text } = await project.run('-I', proxy.url.replace('//', '//user:pass%40word@'));
  expect(proxy.calls[0].headers.authorization).toBe(`Basic ${btoa('user:pass@word')}`);
  expect([text, ...project.files().map(project.read)].join()).not.toContain('user:');
});

it('finds an Inferno under a base path that the URL lacks', async () => {
  const { url } = await forTest(startSimulator({ basePath: 'suites' }));
  const project = await new Project({ [SCRIPT]: echo() }).record('-I', `${url}/`);
  expect((await project.run('-I', new URL(url).origin)).stdout).toContain(
    `The base path is wrong: Inferno answers at ${url}.`,
  );
});
