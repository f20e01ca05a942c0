// What a result's requests and words say of the server behind them.
import type { RequestSummary, StoredResult } from './types.js';

export const isOutgoing = ({ direction }: RequestSummary): boolean => direction !== 'incoming';

/** An outgoing request with no status got no reply. */
const statusOf = (request: RequestSummary): number => request.status ?? (isOutgoing(request) ? Infinity : 0);

export const hasFailed = (request: RequestSummary): boolean => statusOf(request) >= 400;

/** It got a 5xx, or no reply. */
export const hasBroken = (request: RequestSummary): boolean => isOutgoing(request) && statusOf(request) >= 500;

export const pathOf = ({ url = '' }: RequestSummary): string => url.replace(/[?#].*/s, '');

/** Servers answer these to anyone, often from a file. */
export const isDiscovery = (request: RequestSummary): boolean =>
  /\/(metadata\/?$|\.well-known\/)/.test(pathOf(request));

/** Ruby's words for a request that got no reply. */
export const NO_REPLY =
  /Failed to open TCP connection|Connection (refused|reset)|getaddrinfo|Net::(Read|Open)Timeout|Timed out (reading|connecting)|execution expired|end of file reached|Server broke connection|SSL_connect/;

const outgoingOf = ({ requests }: StoredResult): RequestSummary[] => (requests ?? []).filter(isOutgoing);

/** Inferno renews a token inside whichever test needs it next. */
const isRenewal = (request: RequestSummary, { result }: StoredResult): boolean =>
  result !== 'pass' && request.verb?.toUpperCase() === 'POST' && /\/token\/?$/i.test(pathOf(request));

/** The requests that a server did what they asked, discovery aside. */
export const servedRequests = (results: readonly StoredResult[]): RequestSummary[] =>
  results.flatMap((result) =>
    outgoingOf(result).filter((request) => !hasFailed(request) && !isDiscovery(request) && !isRenewal(request, result)),
  );

/** The requests that a server turned down, of tests that then did not pass. Discovery comes last. */
export const refusedRequests = (results: readonly StoredResult[]): RequestSummary[] =>
  results
    .filter(({ result }) => result !== 'pass' && result !== 'omit')
    .flatMap(outgoingOf)
    .filter(hasFailed)
    .sort((a, b) => Number(isDiscovery(a)) - Number(isDiscovery(b)));
