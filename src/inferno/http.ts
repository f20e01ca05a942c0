import { setFlagsFromString } from 'node:v8';
import type { Dispatcher } from 'undici';
import request from 'undici/lib/api/api-request.js';
import Agent from 'undici/lib/dispatcher/agent.js';
import EnvHttpProxyAgent from 'undici/lib/dispatcher/env-http-proxy-agent.js';
import { unlessAborted } from '../support/cancellation.js';
import { LIMITS, mebibytes } from '../support/limits.js';
import { Failure, messageOf } from '../support/problem.js';
import { timerMs } from '../support/time.js';

export interface Reply {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  text: string;
}

export interface Outgoing {
  method?: 'GET' | 'POST' | 'DELETE';
  body?: unknown;
  timeoutMs: number;
  signal?: AbortSignal;
  /** Only the status and headers are wanted. */
  skipBody?: boolean;
}

// V8 would spend longer optimizing undici's WebAssembly parser than we spend in it, and hold up the exit to finish.
setFlagsFromString('--no-wasm-tier-up');
setFlagsFromString('--no-wasm-dynamic-tiering');

// Each request has one timer for all of it, in place of undici's timers for its parts.
const AGENT = { headersTimeout: 0, bodyTimeout: 0 };
let direct: Dispatcher | undefined;
let proxied: Dispatcher | undefined;

function proxyFrom(name: string): string | undefined {
  const value = [process.env[name], process.env[name.toUpperCase()]].find(Boolean);
  return value && !value.includes('://') ? `http://${value}` : value;
}

/** Loopback never goes through a proxy, as in Ruby and in GitHub's own toolkit. */
function dispatcherFor({ hostname }: URL): Dispatcher {
  const [httpProxy, httpsProxy] = [proxyFrom('http_proxy'), proxyFrom('https_proxy')];
  const isLoopback = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
  if (isLoopback || !(httpProxy ?? httpsProxy)) return (direct ??= new Agent(AGENT));
  return (proxied ??= new EnvHttpProxyAgent({ ...AGENT, httpProxy, httpsProxy, proxyTunnel: false }));
}

/** One request on a kept-alive connection. It follows no redirect. */
export async function send(url: URL, { method = 'GET', body, timeoutMs, signal, skipBody }: Outgoing): Promise<Reply> {
  signal?.throwIfAborted();
  const controller = new AbortController();
  const abort = (): void => {
    controller.abort(
      signal?.aborted ? signal.reason : new Error(`no full reply in ${(timeoutMs / 1000).toFixed(1)} s`),
    );
  };
  const timer = setTimeout(abort, timerMs(timeoutMs));
  signal?.addEventListener('abort', abort);

  const headers: Record<string, string> = { 'user-agent': 'inferno-regression', accept: '*/*' };
  if (body !== undefined) headers['content-type'] = 'application/json';
  if (url.username)
    headers.authorization = `Basic ${Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString('base64')}`;
  const exchange = async (): Promise<Reply> => {
    const reply = await request.call(dispatcherFor(url), {
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers,
      body: body === undefined ? undefined : JSON.stringify(body),
      signal: controller.signal,
    });
    const chunks: Buffer[] = [];
    let size = 0;
    if (skipBody) reply.body.on('error', () => undefined).destroy();
    else {
      for await (const chunk of reply.body as AsyncIterable<Buffer>) {
        if ((size += chunk.length) > LIMITS.dataBytes) {
          throw new Failure(`Inferno's reply is larger than the limit of ${mebibytes(LIMITS.dataBytes)}`, {
            cause: 'inferno',
          });
        }
        chunks.push(chunk);
      }
    }
    return { status: reply.statusCode, headers: reply.headers, text: Buffer.concat(chunks).toString() };
  };

  try {
    // undici notices an abort only once it has a connection.
    return await unlessAborted(exchange(), controller.signal);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
  }
}

/** Node gives an empty message when every address of a host refused. */
export const describeNetworkError = (thrown: unknown): string =>
  thrown instanceof AggregateError ? thrown.errors.map(messageOf).join(', ') : messageOf(thrown);
