// Makes the request for a follow-up from the kit's own, and refuses any that the limits in `docs/security.md` forbid.
import type { Addresses } from '../../diagnosis/evidence/addresses.js';
import { nextLinkIn } from '../../diagnosis/findings.js';
import { limitsToPatient, type Change, type Parameter } from '../../diagnosis/follow-ups/follow-up.js';
import type { FullRequest } from '../../inferno/types.js';
import { httpUrl, splitUrl, withoutQuery } from '../../support/http/urls.js';
import { asRecord } from '../../support/values.js';

export interface FollowUpRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: Record<string, string>;
  readonly body?: string;
}

/** These describe the kit's own connection or body. */
const NOT_COPIED = ['host', 'accept-encoding', 'content-type'];

export function parametersIn({ url, body }: Pick<FollowUpRequest, 'url' | 'body'>): Parameter[] {
  return [...new URLSearchParams(splitUrl(url).query), ...new URLSearchParams(body)];
}

export function asSent({
  verb = 'GET',
  url = '',
  request_headers: headers,
  request_body: body,
}: FullRequest): FollowUpRequest {
  const copied = (headers ?? []).map(({ name, value }) => [name.toLowerCase(), value] as const);
  const method = verb.toUpperCase();
  return {
    method,
    url,
    headers: Object.fromEntries(copied.filter(([name]) => !NOT_COPIED.includes(name))),
    body: method === 'POST' ? (body ?? '') : undefined,
  };
}

const asGet = (request: FollowUpRequest, url: string): FollowUpRequest => ({
  ...request,
  method: 'GET',
  url,
  body: undefined,
});

function searchByGet(request: FollowUpRequest, parameters: readonly Parameter[]): FollowUpRequest {
  const query = parameters.map((parameter) => parameter.map(encodeURIComponent).join('=')).join('&');
  return asGet(request, `${withoutQuery(request.url).replace(/\/_search$/, '')}${query && `?${query}`}`);
}

/** Nothing, if the change is not allowed. `redact` gives a value as the plan saw it. */
export function changed(
  request: FollowUpRequest,
  change: Change,
  base: string,
  redact: (text: string) => string,
): FollowUpRequest | undefined {
  if ('path' in change) return asGet(request, `${base.replace(/\/$/, '')}/${change.path}`);
  const parameters = parametersIn(request);
  if ('method' in change) return searchByGet(request, parameters);
  const [name = '', given = ''] = parameters[change.parameter] ?? [];
  if (change.value === undefined)
    return limitsToPatient(name) ? undefined : searchByGet(request, parameters.toSpliced(change.parameter, 1));
  const value = change.value.replace(redact(given), () => given);
  return searchByGet(request, parameters.with(change.parameter, [name, value]));
}

export function nextPage(request: FollowUpRequest, reply: FullRequest): FollowUpRequest | undefined {
  const link = nextLinkIn(asRecord(reply.response_body));
  const url = link && httpUrl(link, httpUrl(request.url));
  return url ? asGet(request, url.href) : undefined;
}

/** Only a GET or a search by POST, which is no operation, to a base that the tests were given. */
export function isAllowed(request: FollowUpRequest, given: Addresses): boolean {
  // As it will be sent, with any dot segments resolved.
  const url = httpUrl(request.url);
  const path = url && given.locate(url.href.replace(url.origin, originAsWritten(request.url)))?.path;
  if (path === undefined || /\$|%24|SECRET/.test(path)) return false;
  const isNamedQuery = parametersIn(request).some(([name]) => name === '_query');
  return !isNamedQuery && (request.method === 'GET' || (request.method === 'POST' && path.endsWith('/_search')));
}

const originAsWritten = (url: string): string => /^\w+:\/\/[^/?#]*/.exec(url)?.[0] ?? '';
