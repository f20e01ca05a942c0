// What a result's requests and words say of the server behind them.
import type { RequestSummary, Result } from './types.js';

export const isOutgoing = ({ direction }: RequestSummary): boolean => direction !== 'incoming';

/** An outgoing request with no status got no reply. */
const statusOf = (request: RequestSummary): number => request.status ?? (isOutgoing(request) ? Infinity : 0);

export const hasFailed = (request: RequestSummary): boolean => statusOf(request) >= 400;

export const pathOf = ({ url = '' }: RequestSummary): string => url.replace(/[?#].*/s, '');

/** The first in its path, or in the part of that after `baseLength`. */
export const resourceTypeIn = (request: RequestSummary, baseLength = 0): string | undefined =>
  /\/([A-Z][a-z]\w+)(?:\/|$)/.exec(pathOf(request).slice(baseLength))?.[1];

/** Servers answer these to anyone, often from a file. */
export const isDiscovery = (request: RequestSummary): boolean =>
  /\/(metadata\/?$|\.well-known\/)/.test(pathOf(request));

/** Ruby's words for a request that got no reply. */
export const NO_REPLY =
  /Failed to open TCP connection|Connection (refused|reset)|getaddrinfo|Net::(Read|Open)Timeout|Timed out (reading|connecting)|execution expired|end of file reached|Server broke connection|SSL_connect/;

/** Those that it sent itself. A test also lists the requests of others that it reads. */
export const ownRequests = ({ id, requests }: Result): RequestSummary[] =>
  (requests ?? []).filter((request) => isOutgoing(request) && (request.result_id ?? id) === id);

/** A reply that was not what was asked for: by its status, or as a web page or an OperationOutcome with a good one. */
export interface OddReply {
  readonly sort: 'refusal' | 'page' | 'outcome';
  /** Its start, redacted. Absent without `report-bodies`. */
  readonly words?: string;
}

/** By the id of the request. */
export type OddReplies = ReadonlyMap<string, OddReply>;
