// A FHIR server, or what stands before it, can refuse a write under a good status.
import { isWebPage } from '../../support/http/messages.js';
import { withoutQuery } from '../../support/http/urls.js';
import { asRecord, asText, listIn } from '../../support/values.js';
import { entryReplies, isErrorIssue, issuesIn } from './batch.js';
import { describeRequest } from './request.js';
import { startOf, type Answer } from './send.js';

const MOST_ENTRIES = 3;

export interface HiddenFailure {
  readonly message: string;
  readonly hint: string;
}

/** For a reply whose own status is as expected. Entries with a status in `allowed` stand. */
export function hiddenFailure(answer: Answer, allowed: readonly number[]): HiddenFailure | undefined {
  const { request, reply } = answer;
  const answered = `${describeRequest(request)} answered ${reply.status}`;
  const entries = entryReplies(reply.text);
  if (!entries) {
    const isFhirWrite = reply.status < 300 && /"resourceType"|hl7\.org\/fhir/.test(request.body ?? '');
    // Here an OperationOutcome is the answer that was asked for, or the resource that was stored.
    const wantsOutcome = /\$validate$|\/OperationOutcome\b/.test(request.url.pathname);
    const isRefusal = reply.text.includes('OperationOutcome') && issuesIn(asRecord(reply.text)).some(isErrorIssue);
    const isPage = isWebPage(reply.text);
    if (!isFhirWrite || !(isPage || (isRefusal && !wantsOutcome))) return undefined;
    return { message: `${answered}, but with ${isPage ? 'a web page' : 'an error'}`, hint: startOf(answer) };
  }

  const failed = entries
    .map((entry, index) => ({ ...entry, index }))
    .filter(({ status }) => status >= 400 && !allowed.includes(status));
  if (failed.length === 0) return undefined;
  const sent = listIn(asRecord(request.body), 'entry');
  const lines = failed.slice(0, MOST_ENTRIES).map(({ index, status, words }) => {
    const { method, url } = asRecord(sent[index]?.request) ?? {};
    const asked = url ? ` (${asText(method)} ${withoutQuery(asText(url))})` : '';
    return `Entry ${index + 1}${asked} got ${status}${words && `: ${answer.quote(words)}`}`;
  });
  const statuses = new Set([reply.status, ...allowed, ...failed.map(({ status }) => status)]);
  const advice = failed.some(({ status }) => status === 429)
    ? "The server throttles these entries, so they were not written. Raise the server's limit."
    : `If that does no harm, add expect_status: [${[...statuses].join(', ')}]`;
  return {
    message: `${answered}, but ${failed.length} of its ${entries.length} entries failed`,
    hint: [...lines, advice].join('\n'),
  };
}
