import { EnvHttpProxyAgent, type Dispatcher } from 'undici';
import { LIMITS } from '../limits.js';
import type { Arriving, Proxies, Sending } from './network-types.js';

let agent: Dispatcher | undefined;

function newAgent(proxies: Proxies, ca: string[] | undefined): Dispatcher {
  const tls = ca && { connect: { ca }, requestTls: { ca }, proxyTls: { ca } };
  // Each request has one timer for all of it, in place of undici's timers for its parts.
  const timers = { headersTimeout: 0, bodyTimeout: 0 };
  return new EnvHttpProxyAgent({
    ...proxies,
    ...tls,
    ...timers,
    maxHeaderSize: LIMITS.headerBytes,
    proxyTunnel: false,
  });
}

/** This is a bundle of its own, so it is handed the authorities. */
export async function transmitByProxy(
  url: URL,
  sending: Sending,
  proxies: Proxies,
  authorities: () => Promise<string[] | undefined>,
): Promise<Arriving> {
  agent ??= newAgent(proxies, await authorities());
  const reply = await agent.request({ ...sending, origin: url.origin, path: url.pathname + url.search });
  return { status: reply.statusCode, headers: reply.headers, body: reply.body };
}
