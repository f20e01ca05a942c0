import { unescape } from 'node:querystring';
import { brotliDecompressSync, unzipSync } from 'node:zlib';
import { legacyHookDecode } from '@exodus/bytes/encoding.js';
import type { Dispatcher } from 'undici';
import { withTimeLimit } from '../cancellation.js';
import { LIMITS, mebibytes } from '../limits.js';
import { Failure, messageOf } from '../problem.js';
import { asText } from '../values.js';
import { transmit } from './network.js';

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
const UNPACKERS: Partial<Record<string, typeof unzipSync>> = {
  gzip: unzipSync,
  'x-gzip': unzipSync,
  deflate: unzipSync,
  br: brotliDecompressSync,
};

/** These are about the connection, which is undici's to manage. It refuses a request that has them. */
const CONNECTION_HEADERS = ['connection', 'content-length', 'expect', 'keep-alive', 'transfer-encoding', 'upgrade'];

function decodeReply(bytes: Buffer, contentType: string): string {
  const [, charset] = /;\s*charset="?([^";\s]+)/i.exec(contentType) ?? [];
  try {
    return legacyHookDecode(bytes, charset);
  } catch {
    throw new Failure(`the reply has the unknown charset "${charset ?? ''}"`);
  }
}

async function readBody({ body, headers }: Dispatcher.ResponseData, limit: number): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (Math.max(size, Number(headers['content-length'] ?? 0)) > limit)
      throw new Failure(`the reply is larger than the limit of ${mebibytes(limit)}`, { cause: 'inferno' });
    chunks.push(chunk);
  }
  if (size === 0) return '';
  const bytes = Buffer.concat(chunks);
  const unpack = UNPACKERS[String(headers['content-encoding']).toLowerCase()];
  return decodeReply(unpack?.(bytes, { maxOutputLength: limit }) ?? bytes, String(headers['content-type']));
}

/** How long a reply asks to be left alone. */
export function retryAfterMs({ headers }: Reply): number {
  const value = String(headers['retry-after']);
  return Math.max(0, (/^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now()) || 0);
}

function headersFor(url: URL, { body, headers: given }: Outgoing): Record<string, string> {
  const headers: Record<string, string> = { 'user-agent': 'inferno-regression', accept: '*/*' };
  if (body !== undefined) headers['content-type'] = 'application/json';
  if (url.username || url.password)
    headers.authorization = `Basic ${Buffer.from(unescape(`${url.username}:${url.password}`)).toString('base64')}`;
  const all = Object.entries({ ...headers, ...given });
  return Object.fromEntries(all.filter(([name]) => !CONNECTION_HEADERS.includes(name)));
}

/** One request on a kept-alive connection. It follows no redirect. */
export function send(url: URL, outgoing: Outgoing): Promise<Reply> {
  const { method = 'GET', timeoutMs, skipBody, limitBytes = LIMITS.dataBytes } = outgoing;
  const body = outgoing.body === undefined ? undefined : asText(outgoing.body);
  return withTimeLimit(timeoutMs, outgoing.signal, async (signal) => {
    const reply = await transmit(url, { method, headers: headersFor(url, outgoing), body, signal });
    if (skipBody) reply.body.on('error', () => undefined).destroy();
    const text = skipBody ? '' : await readBody(reply, limitBytes);
    return { status: reply.statusCode, headers: reply.headers, text };
  });
}

const NO_CONNECTION: [RegExp, string][] = [
  [/ECONNREFUSED/, 'the connection was refused'],
  [/ENOTFOUND|EAI_AGAIN/, 'the host is unknown'],
  [/EHOSTUNREACH|ENETUNREACH|EADDRNOTAVAIL/, 'the host cannot be reached'],
];

const PLAIN_WORDS: [RegExp, string][] = [
  ...NO_CONNECTION,
  [/ETIMEDOUT/, 'the connection timed out'],
  [/ECONNRESET|EPIPE|other side closed|body length does not match/, 'the connection was closed'],
  [/wrong version number/, 'it does not speak https'],
];

/** For what `describeNetworkError` gives. */
export const wasNeverSent = (reason: string): boolean => NO_CONNECTION.some(([, words]) => words === reason);

/** Node gives an empty message when every address of a host failed. */
export function describeNetworkError(thrown: unknown): string {
  const words = thrown instanceof AggregateError ? thrown.errors.map(messageOf).join(', ') : messageOf(thrown);
  return PLAIN_WORDS.find(([pattern]) => pattern.test(words))?.[1] ?? words;
}
