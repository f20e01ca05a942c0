// Sends a request as a browser would: with the script's cookies, and through its redirects.
import { CookieJar } from 'tough-cookie';
import { BODY_LEFT_OUT } from '../../inferno/bodies.js';
import { headerList } from '../../support/http/messages.js';
import { describeNetworkError, send, type Reply } from '../../support/http/send.js';
import { isUntrusted, TRUST_ADVICE } from '../../support/http/trust.js';
import { httpUrl } from '../../support/http/urls.js';
import { LIMITS } from '../../support/limits.js';
import { Failure, type Details } from '../../support/problem.js';
import type { ActionContext } from '../context.js';
import { BrokeOff, Unanswered } from '../endings.js';
import { expectStored } from '../other-sessions.js';
import { describeRequest, type Request } from './request.js';

const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];

/** The last request of a chain of redirects, and its reply. */
export interface Answer {
  readonly request: Request;
  readonly reply: Reply;
  /** A part of the reply's body, as a message may show it: short, redacted, or left out. */
  readonly quote: (text: string, length?: number) => string;
}

export interface SendOptions {
  readonly at: Details;
  readonly follows: boolean;
  readonly timeoutMs: number;
}

const newJar = (): CookieJar => new CookieJar(undefined, { looseMode: true });

/** As a browser does: most redirects turn a POST into a GET, and credentials stay with their origin. */
export function redirected({ url: from, method, headers, body }: Request, status: number, url: URL): Request {
  const becomesGet = status === 303 ? method !== 'HEAD' : status < 303 && method === 'POST';
  const isDropped = (name: string): boolean =>
    (becomesGet && name.startsWith('content-')) ||
    (url.origin !== from.origin && /^(authorization|cookie|host)$/.test(name));
  const kept = Object.fromEntries(Object.entries(headers).filter(([name]) => !isDropped(name)));
  return becomesGet ? { url, method: 'GET', headers: kept } : { url, method, headers: kept, body };
}

/** A login form answers so when it has done its work. */
const isFormTaken = ({ headers }: Request, { status }: Reply): boolean =>
  status !== 301 && /x-www-form-urlencoded/i.test(headers['content-type'] ?? '');

export const startOf = ({ reply, quote }: Answer): string => quote(reply.text);

function answerOf(request: Request, reply: Reply, { context, log, perScript }: ActionContext): Answer {
  const cookie = perScript.of(newJar).getCookieStringSync(request.url.href);
  const headers = headerList({ ...request.headers, ...(cookie && { cookie }) });
  const showsBody = context.showsBodies(request.url.href, headers);
  // A secret that the first cut splits is far beyond the part that is shown.
  const quote = (text: string, length = 500): string =>
    showsBody || text === '' ? log.secrets.excerpt(text.slice(0, 100_000).trim(), length) : BODY_LEFT_OUT;
  return { request, reply, quote };
}

function explain(thrown: unknown, request: Request, at: Details): BrokeOff {
  const reason = describeNetworkError(thrown);
  if (isUntrusted(reason))
    return new BrokeOff(`the certificate of ${request.url.origin} is not trusted: ${reason}`, {
      ...at,
      hint: TRUST_ADVICE,
      cause: 'server',
    });
  const message = `http could not ${describeRequest(request)}: ${reason}`;
  return thrown instanceof Failure ? new BrokeOff(message, at) : new Unanswered(message, at, reason);
}

async function sendOnce(
  request: Request,
  { at, timeoutMs }: SendOptions,
  { context, sessions, perScript }: ActionContext,
): Promise<Reply> {
  const { url, headers } = request;
  const jar = perScript.of(newJar);
  const cookie = [headers.cookie, jar.getCookieStringSync(url.href)].filter(Boolean).join('; ');
  const stored = expectStored(url, sessions, context);

  const { signal } = context;
  const outgoing = {
    ...request,
    headers: { ...headers, ...(cookie && { cookie }) },
    limitBytes: LIMITS.replyBytes,
    timeoutMs,
    signal,
  };
  const reply = await send(url, outgoing).catch((thrown: unknown) => {
    signal.throwIfAborted();
    throw explain(thrown, request, at);
  });

  for (const line of [reply.headers['set-cookie'] ?? []].flat())
    jar.setCookieSync(line, url.href, { ignoreError: true });
  if (reply.status < 500) await stored();
  return reply;
}

export async function sendRequest(
  request: Request,
  options: SendOptions,
  actionContext: ActionContext,
  left = MOST_REDIRECTS,
): Promise<Answer> {
  const { at, follows } = options;
  const reply = await sendOnce(request, options, actionContext);
  const { location } = reply.headers;
  if (!follows || !REDIRECTS.includes(reply.status) || typeof location !== 'string')
    return answerOf(request, reply, actionContext);

  const url = httpUrl(location, request.url);
  if (!url)
    throw new BrokeOff(`${describeRequest(request)} redirects to "${location}", which is not an http or https URL`, at);
  if (left === 0) throw new BrokeOff(`${describeRequest(request)} still redirects after ${MOST_REDIRECTS} times`, at);
  const next = redirected(request, reply.status, url);
  if (actionContext.entry && next.method !== request.method && !isFormTaken(request, reply))
    throw new BrokeOff(
      `${describeRequest(request)} was redirected (${reply.status}) to ${url.origin}${url.pathname}, so it may have written nothing`,
      {
        ...at,
        hint: `Give the URL that takes the write, and its credentials. If this reply means done, set follow_redirects: false and expect_status: ${reply.status}.`,
      },
    );
  return sendRequest(next, options, actionContext, left - 1);
}
