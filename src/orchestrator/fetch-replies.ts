// A result lists only the statuses of its requests. Who answered them shows in the replies, which must be fetched.
import { parseReply, type Replies, type ReplyFacts } from '../diagnosis/evidence/replies.js';
import type { Inferno } from '../inferno/client.js';
import { learnFromRequest } from '../inferno/learn-secrets.js';
import { hasFailed, ownRequests } from '../inferno/requests.js';
import { isFine, type FullRequest, type RequestSummary, type Result } from '../inferno/types.js';
import { Secrets } from '../support/secrets/secrets.js';
import { oneLine } from '../support/text.js';

const BUDGET = { requests: 400, ofOneTest: 5, ms: 30_000 };

/** What the request carried is hidden too, but is not learned: a baseline must not depend on what was fetched. */
function quote(text: string, request: FullRequest, known: Secrets): string | undefined {
  if (text === '') return undefined;
  const secrets = new Secrets(known);
  learnFromRequest(secrets, request);
  return oneLine(secrets.excerpt(text.slice(0, 100_000), 300));
}

/** Its last request, and then those that failed. */
function lastAndFailedRequests(result: Result): RequestSummary[] {
  const latestFirst = ownRequests(result).reverse();
  return latestFirst.filter((request, index) => index === 0 || hasFailed(request)).slice(0, BUDGET.ofOneTest);
}

/** For the tests that did not pass, in turns. Those that skipped come last, as they mostly found no data. */
export async function fetchReplies(
  results: readonly Result[],
  inferno: Inferno,
  secrets: Secrets,
  withBodies: boolean,
): Promise<Replies> {
  const ids = results
    .filter(({ result }) => !isFine(result))
    .sort((a, b) => Number(a.result === 'skip') - Number(b.result === 'skip'))
    .flatMap((result) => lastAndFailedRequests(result).map(({ id = '' }, turn) => ({ id, turn })))
    .sort((a, b) => a.turn - b.turn)
    .map(({ id }) => id);

  const replies = new Map<string, ReplyFacts>();
  for await (const request of inferno.requestsWithin(ids.slice(0, BUDGET.requests), BUDGET.ms))
    replies.set(
      request.id ?? '',
      parseReply(request, (text) => (withBodies ? quote(text, request, secrets) : undefined)),
    );
  return replies;
}
