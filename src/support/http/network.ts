import * as http from 'node:http';
import { LIMITS } from '../limits.js';
import type { Arriving, Sending } from './network-types.js';
import { allAuthorities } from './trust.js';

export const isLoopback = ({ hostname }: URL): boolean => /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);

export function proxyFrom(name: string): string | undefined {
  const value = [process.env[name], process.env[name.toUpperCase()]].find(Boolean);
  return value && !value.includes('://') ? `http://${value}` : value;
}

let secureAgent: Promise<http.Agent> | undefined;

async function newSecureAgent(): Promise<http.Agent> {
  const [{ Agent, globalAgent }, { createSecureContext }] = await Promise.all([
    import('node:https'),
    import('node:tls'),
  ]);
  const ca = await allAuthorities();
  return ca ? new Agent({ ...globalAgent.options, secureContext: createSecureContext({ ca }) }) : globalAgent;
}

/** Node's own client, which starts far sooner than one that knows proxies. It keeps connections alive. */
async function transmitDirectly(url: URL, { body, ...options }: Sending): Promise<Arriving> {
  const agent = url.protocol === 'https:' ? await (secureAgent ??= newSecureAgent()) : undefined;
  const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
  return new Promise((succeed, fail) => {
    const outgoing = http.request(
      url,
      { ...options, agent, headers: { ...options.headers, ...length }, maxHeaderSize: LIMITS.headerBytes },
      (reply) => {
        succeed({ status: reply.statusCode ?? 0, headers: reply.headers, body: reply });
      },
    );
    outgoing.on('error', fail).end(body);
  });
}

/** Loopback never goes through a proxy, as in Ruby and in GitHub's own toolkit. */
export async function transmit(url: URL, sending: Sending): Promise<Arriving> {
  const proxies = { httpProxy: proxyFrom('http_proxy'), httpsProxy: proxyFrom('https_proxy') };
  if (isLoopback(url) || !(proxies.httpProxy ?? proxies.httpsProxy)) return transmitDirectly(url, sending);
  return (await import('./proxied.js')).transmitByProxy(url, sending, proxies, allAuthorities);
}
