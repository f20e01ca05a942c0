// A FHIR server, or what stands before it, can refuse a write under a good status.
import { isWebPage, listIn, wordsOfIssues } from '../../evidence/replies.js';
import type { Secrets } from '../../secrets/secrets.js';
import { asRecord, asText } from '../../support/values.js';
import { describeRequest } from './request.js';
import { startOf, type Answer } from './send.js';

const MOST_ENTRIES = 3;

type Json = Record<string, unknown>;

const issuesIn = (outcome: Json | undefined): Json[] =>
  outcome?.resourceType === 'OperationOutcome' ? listIn(outcome, 'issue') : [];
const isGrave = ({ severity }: Json): boolean => severity === 'error' || severity === 'fatal';

/** For a batch or transaction response. */
function entryReplies(text: string): { status: number; words: string }[] | undefined {
  if (/^\s*</.test(text) && /<type value="(batch|transaction)-response"/.test(text))
    return [...text.matchAll(/<response>\s*<status value="(\d+)/g)].map(([, status]) => ({
      status: Number(status),
      words: '',
    }));
  const bundle = text.includes('-response"') ? asRecord(text) : undefined;
  if (bundle?.resourceType !== 'Bundle' || !/^(batch|transaction)-response$/.test(asText(bundle.type)))
    return undefined;
  return listIn(bundle, 'entry').map(({ response, resource }) => {
    const { status, outcome } = asRecord(response) ?? {};
    const issues = [outcome, resource].flatMap((held) => issuesIn(asRecord(held)));
    // Some give a word, or nothing, in place of the number.
    return { status: parseInt(asText(status)) || (issues.some(isGrave) ? 400 : 200), words: wordsOfIssues(issues) };
  });
}

export interface HiddenFailure {
  readonly message: string;
  readonly hint: string;
}

/** For a reply whose own status is as expected. Entries with a status in `allowed` stand. */
export function hiddenFailure(answer: Answer, allowed: readonly number[], secrets: Secrets): HiddenFailure | undefined {
  const { request, reply } = answer;
  const answered = `${describeRequest(request)} answered ${reply.status}`;
  const entries = entryReplies(reply.text);
  if (!entries) {
    const isFhirWrite = reply.status < 300 && /"resourceType"|hl7\.org\/fhir/.test(request.body ?? '');
    // Here an OperationOutcome is the answer that was asked for, or the resource that was stored.
    const wantsOutcome = /\$validate$|\/OperationOutcome\b/.test(request.url.pathname);
    const isRefusal = reply.text.includes('OperationOutcome') && issuesIn(asRecord(reply.text)).some(isGrave);
    const isPage = isWebPage(reply.text);
    if (!isFhirWrite || !(isPage || (isRefusal && !wantsOutcome))) return undefined;
    return { message: `${answered}, but with ${isPage ? 'a web page' : 'an error'}`, hint: startOf(answer, secrets) };
  }

  const failed = entries
    .map((entry, index) => ({ ...entry, index }))
    .filter(({ status }) => status >= 400 && !allowed.includes(status));
  if (failed.length === 0) return undefined;
  const sent = listIn(asRecord(request.body), 'entry');
  const lines = failed.slice(0, MOST_ENTRIES).map(({ index, status, words }) => {
    const { method, url } = asRecord(sent[index]?.request) ?? {};
    const asked = url ? ` (${asText(method)} ${secrets.excerpt(asText(url), 200)})` : '';
    return `Entry ${index + 1}${asked} got ${status}${words && `: ${secrets.excerpt(words, 500)}`}`;
  });
  const statuses = new Set([reply.status, ...allowed, ...failed.map(({ status }) => status)]);
  return {
    message: `${answered}, but ${failed.length} of its ${entries.length} entries failed`,
    hint: [...lines, `If that does no harm, add expect_status: [${[...statuses].join(', ')}]`].join('\n'),
  };
}
