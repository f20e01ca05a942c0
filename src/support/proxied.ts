import type { Dispatcher } from 'undici';
import request from 'undici/lib/api/api-request.js';
import EnvHttpProxyAgent from 'undici/lib/dispatcher/env-http-proxy-agent.js';
import type { Arriving, Proxies, Sending } from './exchange-types.js';

let agent: Dispatcher | undefined;

export async function exchangeByProxy(url: URL, sending: Sending, proxies: Proxies): Promise<Arriving> {
  // Each request has one timer for all of it, in place of undici's timers for its parts.
  agent ??= new EnvHttpProxyAgent({ ...proxies, headersTimeout: 0, bodyTimeout: 0, proxyTunnel: false });
  const reply = await request.call(agent, { ...sending, origin: url.origin, path: url.pathname + url.search });
  return { status: reply.statusCode, headers: reply.headers, body: reply.body };
}
