import * as http from 'node:http';
import type { Arriving, Sending } from './exchange-types.js';

export const isLoopback = ({ hostname }: URL): boolean => /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);

function proxyFrom(name: string): string | undefined {
  const value = [process.env[name], process.env[name.toUpperCase()]].find(Boolean);
  return value && !value.includes('://') ? `http://${value}` : value;
}

/** Node's own client, which starts far sooner than one that knows proxies. It keeps connections alive. */
async function exchangeDirectly(url: URL, { body, ...options }: Sending): Promise<Arriving> {
  const { request } = url.protocol === 'https:' ? await import('node:https') : http;
  const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
  return new Promise((succeed, fail) => {
    const outgoing = request(url, { ...options, headers: { ...options.headers, ...length } }, (reply) => {
      succeed({ status: reply.statusCode ?? 0, headers: reply.headers, body: reply });
    });
    outgoing.on('error', fail).end(body);
  });
}

/** Loopback never goes through a proxy, as in Ruby and in GitHub's own toolkit. */
export async function exchange(url: URL, sending: Sending): Promise<Arriving> {
  const proxies = { httpProxy: proxyFrom('http_proxy'), httpsProxy: proxyFrom('https_proxy') };
  if (isLoopback(url) || !(proxies.httpProxy ?? proxies.httpsProxy)) return exchangeDirectly(url, sending);
  return (await import('./proxied.js')).exchangeByProxy(url, sending, proxies);
}
