// What kind of reply a request got, which tells who answered it.
import { showsBodiesOf, type ShowsBodies } from '../../inferno/bodies.js';
import type { FullRequest } from '../../inferno/types.js';
import { headerIn, isWebPage } from '../../support/http/messages.js';
import type { Secrets } from '../../support/secrets/secrets.js';
import { oneLine } from '../../support/text.js';
import { asRecord, asText, listIn } from '../../support/values.js';
import type { WholeRequests } from '../findings.js';

/** `json` and `text` are neither FHIR nor an OAuth error. `none` means that no reply came. */
export type ReplyKind = 'resource' | 'outcome' | 'oauth-error' | 'json' | 'page' | 'text' | 'empty' | 'none';

/** What only the whole request shows, and not its summary in a result. */
export interface ReplyFacts {
  readonly kind: ReplyKind;
  readonly sentCredentials: boolean;
  /** The names in the form that the request sent, as a search by POST does. */
  readonly formParameters: readonly string[];
  /** The reason that it gives, or else its start. Redacted, and absent without `report-bodies`. */
  readonly words?: string;
}

/** By the id of the request. */
export type Replies = ReadonlyMap<string, ReplyFacts>;

const XML_ROOT = /^\s*(?:<\?xml[^>]*>\s*)?<(\w+)[^>]*xmlns="http:\/\/hl7\.org\/fhir"/;

/** The first that the body names, so that NDJSON counts and a large Bundle need not be parsed. */
function resourceTypeOf(body: string): string | undefined {
  const json = /^\s*\{/.test(body) ? /"resourceType"\s*:\s*"(\w+)"/.exec(body) : undefined;
  return (json ?? XML_ROOT.exec(body.slice(0, 2000)))?.[1];
}

/** RFC 6749 gives an error a code, such as `invalid_client`. A gateway's `"error": "Bad Gateway"` is none. */
const isOAuthError = (json: Record<string, unknown>): boolean => /^[a-z]+(?:_[a-z]+)+$/.test(asText(json.error));

function kindOf({ status, response_body: given }: FullRequest): ReplyKind {
  const body = given ?? '';
  if (!status) return 'none';
  if (body.trim() === '') return 'empty';
  const type = resourceTypeOf(body);
  if (type) return type === 'OperationOutcome' ? 'outcome' : 'resource';
  if (isWebPage(body)) return 'page';
  const json = asRecord(body);
  return json ? (isOAuthError(json) ? 'oauth-error' : 'json') : 'text';
}

/** What the issues of an OperationOutcome say. */
export const wordsOfIssues = (issues: readonly Record<string, unknown>[]): string =>
  issues.map(({ diagnostics, details, code }) => asText(diagnostics ?? asRecord(details)?.text ?? code)).join(' ');

function reasonIn(body: string, kind: ReplyKind): string {
  const json = kind === 'outcome' || kind === 'oauth-error' ? asRecord(body) : undefined;
  const reason =
    kind === 'outcome' ? wordsOfIssues(listIn(json, 'issue')) : asText(json?.error_description ?? json?.error);
  return kind === 'resource' ? '' : reason || body;
}

export function parseReply(request: FullRequest, secrets: Secrets, showsBodies: ShowsBodies): ReplyFacts {
  const { request_headers: headers, request_body: form, response_body: body } = request;
  const kind = kindOf(request);
  const isForm = /urlencoded/i.test(headerIn(headers, 'content-type') ?? '');
  const reason = showsBodiesOf(request, showsBodies) ? reasonIn(body ?? '', kind) : '';
  return {
    kind,
    sentCredentials: /\S \S/.test(headerIn(headers, 'authorization') ?? ''),
    formParameters: isForm ? [...new Set(new URLSearchParams(form ?? '').keys())] : [],
    words: oneLine(secrets.excerpt(reason.slice(0, 100_000), 300)) || undefined,
  };
}

export const repliesOf = (requests: WholeRequests, secrets: Secrets, showsBodies: ShowsBodies): Replies =>
  new Map([...requests].map(([id = '', request]) => [id, parseReply(request, secrets, showsBodies)]));
