// Reads the response to a batch or transaction.
import { wordsOfIssues } from '../../diagnosis/evidence/replies.js';
import { asRecord, asText, listIn } from '../../support/values.js';

type Json = Record<string, unknown>;

export const issuesIn = (outcome: Json | undefined): Json[] =>
  outcome?.resourceType === 'OperationOutcome' ? listIn(outcome, 'issue') : [];

export const isErrorIssue = ({ severity }: Json): boolean => severity === 'error' || severity === 'fatal';

export interface EntryReply {
  /** 0, if it has none that can be read. */
  readonly status: number;
  /** Of its OperationOutcome. */
  readonly words: string;
  /** Of the resource that was written. */
  readonly id?: string;
}

export const idInLocation = (location: unknown): string | undefined =>
  /(?:^|\/)[A-Z][A-Za-z]+\/([\w.-]+)(?:\/_history\/[^/]+)?\/?$/.exec(asText(location))?.[1];

/** Some servers give only the reason phrase. */
const STATUS_BY_PHRASE: Partial<Record<string, number>> = { ok: 200, created: 201, nocontent: 204 };

function entryReply({ response, resource }: Json): EntryReply {
  const { status, outcome, location } = asRecord(response) ?? {};
  const stored = asRecord(resource);
  const issues = [asRecord(outcome), stored].flatMap(issuesIn);
  const idInBody = stored?.resourceType === 'OperationOutcome' ? '' : asText(stored?.id);
  return {
    status: parseInt(asText(status)) || (STATUS_BY_PHRASE[asText(status).replace(' ', '').toLowerCase()] ?? 0),
    words: wordsOfIssues(issues),
    id: idInLocation(location) ?? (idInBody || undefined),
  };
}

/** Nothing, if the text is no such response. */
export function entryReplies(text: string): EntryReply[] | undefined {
  if (/^\s*</.test(text) && /<type value="(batch|transaction)-response"/.test(text))
    return [...text.matchAll(/<response>\s*<status value="(\d+)[^>]*>(?:\s*<location value="([^"]*))?/g)].map(
      ([, status, location]) => ({ status: Number(status), words: '', id: idInLocation(location) }),
    );
  const bundle = text.includes('-response"') ? asRecord(text) : undefined;
  const isResponse = bundle?.resourceType === 'Bundle' && /^(batch|transaction)-response$/.test(asText(bundle.type));
  return isResponse ? listIn(bundle, 'entry').map(entryReply) : undefined;
}
