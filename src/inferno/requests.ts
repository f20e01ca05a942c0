import { withoutQuery } from '../support/http/urls.js';
import type { RequestSummary, Result } from './types.js';

export const isOutgoing = ({ direction }: RequestSummary): boolean => direction !== 'incoming';

/** An outgoing request with no status got no reply. */
const statusOf = (request: RequestSummary): number => request.status ?? (isOutgoing(request) ? Infinity : 0);

export const hasFailed = (request: RequestSummary): boolean => statusOf(request) >= 400;

export const pathOf = ({ url }: RequestSummary): string => withoutQuery(url);

/** Whether the test sent it itself. A test also lists the requests of others that it reads. */
export const isSentBy = ({ id }: Result, request: RequestSummary): boolean =>
  isOutgoing(request) && (request.result_id ?? id) === id;

export const ownRequests = (result: Result): RequestSummary[] =>
  (result.requests ?? []).filter((request) => isSentBy(result, request));
