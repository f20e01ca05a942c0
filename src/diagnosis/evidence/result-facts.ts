// One result, parsed into facts.
import { hasFailed, isSentBy } from '../../inferno/requests.js';
import { holdsCredentials, runnableIdOf, type NamedValue, type Result } from '../../inferno/types.js';
import { withoutQuery } from '../../support/http/urls.js';
import { startsWithPlaceholder } from '../../support/secrets/secrets.js';
import { asText } from '../../support/values.js';
import { Addresses } from './addresses.js';
import { connectionFailureIn, type ConnectionFailure } from './connection.js';
import { parseExchange, type Exchange } from './exchange.js';
import { parseIssue, type Issue } from './issue.js';
import type { Replies } from './replies.js';
import { scopesIn, type Scope } from './scopes.js';

export interface ResultFacts {
  readonly id: string;
  readonly result: Result;
  /** Its result message. */
  readonly summary: Issue;
  /** Its messages of the type `error`. */
  readonly errors: readonly Issue[];
  /** The requests that it sent itself, in order. */
  readonly exchanges: readonly Exchange[];
  /** The requests of other tests that it read, and those that Inferno received. */
  readonly usedExchanges: readonly Exchange[];
  /** The request that explains why it did not pass, if one went wrong. */
  readonly failedExchange?: Exchange;
  readonly connectionFailure?: ConnectionFailure;
  /** The HTTP statuses that its message says it wanted, and the others that its messages name. */
  readonly expectedStatuses: readonly number[];
  readonly namedStatuses: readonly number[];
  readonly scopes: readonly Scope[];
  /** The names of its inputs that hold a token, as one text. */
  readonly credentials: string;
}

/** As in "expected 200, 201, but received 400" and "expected 400 or 401". */
const EXPECTED_STATUSES =
  /\b(?:expect(?:ed|ing)|should (?:be|return|respond with))\D{1,30}(?:[1-5]\d\d\b(?:,? or |, ?)?)+/gi;

function statusesIn(summary: Issue, errors: readonly Issue[]): Pick<ResultFacts, 'expectedStatuses' | 'namedStatuses'> {
  const numbersIn = (text: string): number[] => (text.match(/(?<![\w/.-])[1-5]\d\d\b/g) ?? []).map(Number);
  const text = [summary, ...errors.filter(({ location }) => !location)].map((issue) => issue.text).join('\n');
  return {
    expectedStatuses: (text.match(EXPECTED_STATUSES) ?? []).flatMap(numbersIn),
    namedStatuses: numbersIn(text.replace(EXPECTED_STATUSES, '')),
  };
}

/** Credentials that a launch gave are hidden whole. */
const holdsToken = ({ name, type, value }: NamedValue): boolean =>
  /(?:bearer|access)_token$/.test(name)
    ? Boolean(value)
    : /"access_token":\s*"[^"]/.test(asText(value)) || (holdsCredentials(type) && startsWithPlaceholder(asText(value)));

export function parseResult(result: Result, addresses: Addresses, replies: Replies): ResultFacts {
  const summary = parseIssue(result.result_message?.trim() ?? '');
  const errors = (result.messages ?? [])
    .filter(({ type }) => type === 'error')
    .map(({ message }) => parseIssue(asText(message)));
  const all = (result.requests ?? []).map((request) =>
    parseExchange(request, addresses, replies.get(request.id ?? '')),
  );
  const isOwn = ({ request }: Exchange): boolean => isSentBy(result, request);
  const facts = {
    id: runnableIdOf(result),
    result,
    summary,
    errors,
    exchanges: all.filter(isOwn),
    usedExchanges: all.filter((exchange) => !isOwn(exchange)),
    connectionFailure: connectionFailureIn(summary.text),
    ...statusesIn(summary, errors),
    scopes: scopesIn(result.inputs ?? []),
    credentials: (result.inputs ?? []).flatMap((input) => (holdsToken(input) ? input.name : [])).join(),
  };
  return { ...facts, failedExchange: findFailedExchange(facts) };
}

/** A good status with something other than what was asked for. */
export function hasWrongBody({ interaction, resourceType, reply }: Exchange): boolean {
  // A Binary is served as whatever it holds.
  if (!reply || resourceType === 'Binary') return false;
  const wantsResource = interaction === 'read' || interaction === 'search';
  return wantsResource ? reply.kind !== 'resource' : reply.kind === 'page' || reply.kind === 'outcome';
}

/** Its last if that went wrong, else one whose status the test names, else one that failed with no later success at its path. */
function findFailedExchange({
  exchanges,
  usedExchanges,
  namedStatuses,
  expectedStatuses,
}: ResultFacts): Exchange | undefined {
  const all = [...usedExchanges, ...exchanges];
  const isNamed = ({ request }: Exchange): boolean => namedStatuses.includes(request.status ?? 0);
  const last = all.at(-1);
  if (last && (hasFailed(last.request) || hasWrongBody(last) || (expectedStatuses.length > 0 && isNamed(last))))
    return last;

  const pathIn = ({ name }: Exchange): string => withoutQuery(name).replace(/^\S+ /, '');
  const lastAtPath = new Map(all.map((exchange) => [pathIn(exchange), exchange]));
  const failed = all.filter(({ request }) => hasFailed(request));
  return failed.findLast(isNamed) ?? failed.findLast((exchange) => lastAtPath.get(pathIn(exchange)) === exchange);
}
