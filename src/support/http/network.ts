// The connections that all our requests share.
import { setFlagsFromString } from 'node:v8';
import { Agent, EnvHttpProxyAgent, type Dispatcher } from 'undici';
import { LIMITS } from '../limits.js';
import { allAuthorities } from './trust.js';
import { isLoopback } from './urls.js';

export function proxyFrom(name: string): string | undefined {
  const value = [process.env[name], process.env[name.toUpperCase()]].find(Boolean);
  return value && !value.includes('://') ? `http://${value}` : value;
}

/**
 * V8 would spend longer optimizing undici's WebAssembly parser than we spend in it, and hold up the exit to finish.
 * Call this as late as possible: once a flag has changed, V8 refuses the cached code of every module that is loaded later.
 */
function leaveParserUnoptimized(): void {
  setFlagsFromString('--no-wasm-tier-up');
  setFlagsFromString('--no-wasm-dynamic-tiering');
}

function newAgents(): Record<'direct' | 'proxied', Dispatcher> {
  leaveParserUnoptimized();
  const ca = allAuthorities();
  // A request's signal limits all of it, in place of undici's timers for its parts.
  const options = { connect: { ca, timeout: 0 }, headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: LIMITS.headerBytes };
  const proxies = { httpProxy: proxyFrom('http_proxy'), httpsProxy: proxyFrom('https_proxy') };
  return {
    direct: new Agent(options),
    proxied: new EnvHttpProxyAgent({
      ...options,
      ...proxies,
      requestTls: { ca },
      proxyTls: { ca },
      proxyTunnel: false,
    }),
  };
}

let agents: ReturnType<typeof newAgents> | undefined;

/** Loopback never goes through a proxy, as in Ruby and in GitHub's own toolkit. */
export function transmit(
  url: URL,
  request: Pick<Dispatcher.RequestOptions, 'method' | 'headers' | 'body' | 'signal'>,
): Promise<Dispatcher.ResponseData> {
  agents ??= newAgents();
  const agent = isLoopback(url) ? agents.direct : agents.proxied;
  return agent.request({ ...request, origin: url.origin, path: url.pathname + url.search });
}
