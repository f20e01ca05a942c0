// Whether a reply confirms a write. A FHIR server, or what stands before it, can refuse one under a good status.
import { isWebPage } from '../../support/http/messages.js';
import { withoutQuery } from '../../support/http/urls.js';
import { TOO_MANY_REQUESTS } from '../../support/retry.js';
import { asRecord, asText, listIn } from '../../support/values.js';
import { entryReplies, isErrorIssue, issuesIn, type EntryReply } from './batch.js';
import { describeRequest, hasFhirResource } from './request.js';
import { startOf, type Answer } from './send.js';

const MOST_ENTRIES = 3;

export interface Unconfirmed {
  readonly message: string;
  readonly hint: string;
}

/** A 202 promises only to try. A 304 answers a conditional read in a batch. */
export const isDone = (status: number): boolean => [200, 201, 204, 304].includes(status);

export const describeStatus = (status: number): string => (status === 0 ? 'no status that can be read' : `${status}`);

function failedEntries(
  answer: Answer,
  entries: readonly EntryReply[],
  allowed: readonly number[],
): Unconfirmed | undefined {
  const { request, reply } = answer;
  const answered = `${describeRequest(request)} answered ${reply.status}`;
  const sent = listIn(asRecord(request.body), 'entry');
  if (sent.length > 0 && sent.length !== entries.length)
    return {
      message: `${answered}, with replies to ${entries.length} of its ${sent.length} entries`,
      hint: startOf(answer),
    };

  const failed = entries
    .map((entry, index) => ({ ...entry, index }))
    .filter(({ status }) => !isDone(status) && !allowed.includes(status));
  if (failed.length === 0) return undefined;
  const lines = failed.slice(0, MOST_ENTRIES).map(({ index, status, words }) => {
    const { method, url } = asRecord(sent[index]?.request) ?? {};
    const asked = url ? ` (${asText(method)} ${withoutQuery(asText(url))})` : '';
    return `Entry ${index + 1}${asked} got ${describeStatus(status)}${words && `: ${answer.quote(words)}`}`;
  });
  const statuses = new Set([reply.status, ...allowed, ...failed.map(({ status }) => status)]);
  const advice = statuses.has(TOO_MANY_REQUESTS)
    ? "The server throttles these entries, so they were not written. Raise the server's limit."
    : !statuses.has(0) && `If that does no harm, add expect_status: [${[...statuses].join(', ')}]`;
  return {
    message: `${answered}, but ${failed.length} of its ${entries.length} entries failed`,
    hint: [...lines, advice].filter(Boolean).join('\n'),
  };
}

const isErrorOutcome = (text: string): boolean =>
  text.includes('OperationOutcome') &&
  (issuesIn(asRecord(text)).some(isErrorIssue) || /^\s*<[^]*<severity value="(?:error|fatal)"/.test(text));

/** What is wrong with a good status that has no response Bundle with it. */
function faultInBody({ request, reply }: Answer, wanted: Wanted): string | undefined {
  if (!hasFhirResource(request.body ?? '')) return undefined;
  if (isWebPage(reply.text)) return 'a web page';
  // Here an OperationOutcome is the answer that was asked for, or the resource that was stored.
  if (isErrorOutcome(reply.text) && !/\$validate$|\/OperationOutcome\b/.test(request.url.pathname)) return 'an error';
  if (wanted === 'entries') return 'no reply for each entry of its Bundle';
  const isFhir = reply.text.trim() === '' || hasFhirResource(reply.text);
  const namesResource = reply.status === 201 || 'location' in reply.headers;
  return wanted === 'resource' && !isFhir && !namesResource ? 'something that is not FHIR' : undefined;
}

/** What a reply must show: a status for each entry, a resource that was stored, or only no sign of a refusal. */
export type Wanted = 'entries' | 'resource' | 'anything';

/** Why a reply with an expected status does not confirm its write. Entries with a status in `allowed` need not be done. */
export function whyUnconfirmed(answer: Answer, allowed: readonly number[], wanted: Wanted): Unconfirmed | undefined {
  const { request, reply } = answer;
  const entries = wanted === 'resource' ? undefined : entryReplies(reply.text);
  if (entries) return failedEntries(answer, entries, allowed);
  const fault = reply.status < 300 ? faultInBody(answer, wanted) : undefined;
  return fault === undefined
    ? undefined
    : { message: `${describeRequest(request)} answered ${reply.status}, but with ${fault}`, hint: startOf(answer) };
}
