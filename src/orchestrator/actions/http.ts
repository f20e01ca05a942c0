import { CookieJar } from 'tough-cookie';
import { httpUrl } from '../../inferno/address.js';
import { describeNetworkError, send, type Reply } from '../../inferno/http.js';
import { urlOf } from '../../script/action-schemas.js';
import { child, entriesOf, inputText, itemsOf, textOf, type Node } from '../../script/node.js';
import { fillTemplate } from '../../script/template.js';
import { learnFields } from '../../secrets/learn.js';
import type { Details } from '../../support/problem.js';
import type { ActionContext } from '../context.js';
import { BrokeOff } from '../endings.js';
import { expectStored } from '../other-sessions.js';
import { fillBody, fillUrl } from './fill.js';

const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];

interface Request {
  readonly url: URL;
  readonly method: string;
  readonly headers: Record<string, string>;
  readonly body?: string;
}

const newJar = (): CookieJar => new CookieJar(undefined, { looseMode: true });

function readRequest(node: Node, { valueOf }: ActionContext): Request {
  const entries = entriesOf(child(node, 'headers')).map(({ name, node: written }) => {
    const value = fillTemplate(inputText(written), valueOf).trim();
    if (/[\r\n\0]/.test(value)) throw new BrokeOff(`the header ${name.text} cannot hold a line break`, written.at);
    return [name.text.toLowerCase(), value] as const;
  });
  const headers = Object.fromEntries(entries);
  const written = child(node, 'body');
  const body = written && fillBody(written, headers['content-type'], valueOf);
  return {
    url: fillUrl(urlOf(node) ?? { text: '', at: node.at }, valueOf),
    method: textOf(node, 'method')?.text.toUpperCase() ?? 'GET',
    headers: { ...headers, ...(body && { 'content-type': body.type }) },
    body: body?.text,
  };
}

/** As a browser does: most redirects turn a POST into a GET, and credentials stay with their origin. */
function redirected({ url: from, method, headers, body }: Request, status: number, url: URL): Request {
  const becomesGet = status === 303 ? method !== 'HEAD' : status < 303 && method === 'POST';
  const isDropped = (name: string): boolean =>
    (becomesGet && name.startsWith('content-')) ||
    (url.origin !== from.origin && /^(authorization|cookie|host)$/.test(name));
  const kept = Object.fromEntries(Object.entries(headers).filter(([name]) => !isDropped(name)));
  return becomesGet ? { url, method: 'GET', headers: kept } : { url, method, headers: kept, body };
}

const describe = ({ method, url }: Request): string => `${method} ${url.origin}${url.pathname}${url.search}`;

/** Never retried: a second visit could resume a later wait. */
async function sendOnce(
  request: Request,
  at: Details,
  { context, sessions, perScript }: ActionContext,
): Promise<Reply> {
  const { url, headers } = request;
  const jar = perScript.of(newJar);
  const cookie = [headers.cookie, jar.getCookieStringSync(url.href)].filter(Boolean).join('; ');
  const stored = expectStored(url, sessions, context);

  const { signal, inferno } = context;
  const outgoing = {
    ...request,
    headers: { ...headers, ...(cookie && { cookie }) },
    timeoutMs: inferno.limits.budgetMs,
    signal,
  };
  const reply = await send(url, outgoing).catch((thrown: unknown) => {
    signal.throwIfAborted();
    throw new BrokeOff(`http could not ${describe(request)}: ${describeNetworkError(thrown)}`, at);
  });

  for (const line of [reply.headers['set-cookie'] ?? []].flat())
    jar.setCookieSync(line, url.href, { ignoreError: true });
  if (reply.status < 500) await stored();
  return reply;
}

async function follow(
  request: Request,
  at: Details,
  actionContext: ActionContext,
  left = MOST_REDIRECTS,
): Promise<[Request, Reply]> {
  const reply = await sendOnce(request, at, actionContext);
  const { location } = reply.headers;
  if (!REDIRECTS.includes(reply.status) || typeof location !== 'string') return [request, reply];

  const url = URL.canParse(location, request.url.href) ? httpUrl(new URL(location, request.url).href) : undefined;
  if (!url)
    throw new BrokeOff(`${describe(request)} redirects to "${location}", which is not an http or https URL`, at);
  if (left === 0) throw new BrokeOff(`${describe(request)} still redirects after ${MOST_REDIRECTS} times`, at);
  return follow(redirected(request, reply.status, url), at, actionContext, left - 1);
}

async function sendRequest(node: Node, actionContext: ActionContext): Promise<void> {
  const first = readRequest(node, actionContext);
  const follows = textOf(node, 'follow_redirects')?.text.toLowerCase() !== 'false';
  const [request, { status, text }] = follows
    ? await follow(first, node.at, actionContext)
    : [first, await sendOnce(first, node.at, actionContext)];

  const { secrets } = actionContext.log;
  learnFields(secrets, 'reply', text);
  const wanted = itemsOf(child(node, 'expect_status')).map((item) => Number(inputText(item)));
  if (wanted.length > 0 ? wanted.includes(status) : status < (follows ? 300 : 400)) return;

  const expected = wanted.length > 0 ? `, not ${wanted.join(' or ')}` : '';
  const hint = [
    request !== first && `It was redirected there from ${describe(first)}`,
    secrets.excerpt(text.trim(), 500),
  ];
  throw new BrokeOff(`${describe(request)} answered ${status}${expected}`, {
    ...node.at,
    hint: hint.filter(Boolean).join('\n') || undefined,
  });
}

export async function sendRequests(node: Node, actionContext: ActionContext): Promise<void> {
  for (const request of itemsOf(node)) await sendRequest(request, actionContext);
}
