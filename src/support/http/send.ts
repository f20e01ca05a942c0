import { unescape } from 'node:querystring';
import { unlessAborted } from '../cancellation.js';
import { LIMITS, mebibytes } from '../limits.js';
import { transmit } from './network.js';
import type { Arriving } from './network-types.js';
import { Failure, messageOf } from '../problem.js';
import { timerMs } from '../time.js';

export interface Reply {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  text: string;
}

export interface Outgoing {
  method?: string;
  /** Names are in lower case. */
  headers?: Record<string, string>;
  /** Sent as JSON, unless it is text. */
  body?: unknown;
  timeoutMs: number;
  signal?: AbortSignal;
  /** Only the status and headers are wanted. */
  skipBody?: boolean;
  /** Of the reply's body. */
  limitBytes?: number;
}

/** Some servers compress unasked. */
const UNPACKERS: Partial<Record<string, 'unzipSync' | 'brotliDecompressSync'>> = {
  gzip: 'unzipSync',
  'x-gzip': 'unzipSync',
  deflate: 'unzipSync',
  br: 'brotliDecompressSync',
};

async function readBody({ body, headers }: Arriving, limit: number): Promise<string> {
  const refuse = (): never => {
    body.on('error', () => undefined).destroy();
    throw new Failure(`the reply is larger than the limit of ${mebibytes(limit)}`, { cause: 'inferno' });
  };
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (Math.max(size, Number(headers['content-length'] ?? 0)) > limit) refuse();
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  const unpack = UNPACKERS[String(headers['content-encoding']).toLowerCase()];
  const plain = unpack && size > 0 ? (await import('node:zlib'))[unpack](bytes, { maxOutputLength: limit }) : bytes;
  return plain.toString().replace(/^\uFEFF/, '');
}

/** How long a reply asks to be left alone. */
export function retryAfterMs({ headers }: Reply): number {
  const value = String(headers['retry-after']);
  return Math.max(0, (/^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now()) || 0);
}

/** One request on a kept-alive connection. It follows no redirect. */
export async function send(url: URL, outgoing: Outgoing): Promise<Reply> {
  const { method = 'GET', body, timeoutMs, signal, skipBody, limitBytes = LIMITS.dataBytes } = outgoing;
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
  if (url.username || url.password)
    headers.authorization = `Basic ${Buffer.from(unescape(`${url.username}:${url.password}`)).toString('base64')}`;
  // Node would decode the credentials again, and fail on a lone %.
  const target = Object.assign(new URL(url), { username: '', password: '' });
  const ask = async (): Promise<Reply> => {
    const text = body === undefined || typeof body === 'string' ? body : JSON.stringify(body);
    const reply = await transmit(target, {
      method,
      headers: { ...headers, ...outgoing.headers },
      body: text,
      signal: controller.signal,
    });
    if (skipBody) reply.body.on('error', () => undefined).destroy();
    return { status: reply.status, headers: reply.headers, text: skipBody ? '' : await readBody(reply, limitBytes) };
  };

  try {
    // So that the error is the abort's own reason, wherever the request was.
    return await unlessAborted(ask(), controller.signal);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
  }
}

const NO_CONNECTION: [RegExp, string][] = [
  [/ECONNREFUSED/, 'the connection was refused'],
  [/ENOTFOUND|EAI_AGAIN/, 'the host is unknown'],
  [/EHOSTUNREACH|ENETUNREACH|EADDRNOTAVAIL/, 'the host cannot be reached'],
];

const PLAIN_WORDS: [RegExp, string][] = [
  ...NO_CONNECTION,
  [/ETIMEDOUT/, 'the connection timed out'],
  [/ECONNRESET|EPIPE|socket hang up|other side closed|^aborted$/, 'the connection was closed'],
  [/EPROTO.*wrong version number/, 'it does not speak https'],
];

/** For what `describeNetworkError` gives. */
export const wasNeverSent = (reason: string): boolean => NO_CONNECTION.some(([, words]) => words === reason);

/** Node gives an empty message when every address of a host failed. */
export function describeNetworkError(thrown: unknown): string {
  const words = thrown instanceof AggregateError ? thrown.errors.map(messageOf).join(', ') : messageOf(thrown);
  return PLAIN_WORDS.find(([pattern]) => pattern.test(words))?.[1] ?? words;
}
