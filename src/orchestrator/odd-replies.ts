// A result lists only the statuses of its requests. A sign-in page or an OperationOutcome may come with a good one.
import { isFine } from '../comparer/kinds.js';
import type { Inferno } from '../inferno/client.js';
import { hasFailed, ownRequests, type OddReply } from '../inferno/requests.js';
import type { FullRequest, Result } from '../inferno/types.js';
import { learnFromRequest } from '../secrets/learn.js';
import { Secrets } from '../secrets/secrets.js';
import { now } from '../support/time.js';
import { oneLine } from '../support/values.js';

const BUDGET = { requests: 200, ms: 30_000 };

function sortOf(request: FullRequest): OddReply['sort'] | undefined {
  const start = request.response_body?.slice(0, 2000) ?? '';
  if (hasFailed(request)) return 'refusal';
  const isHtml = request.response_headers?.some(
    ({ name, value }) => /^content-type$/i.test(name) && /html/i.test(value),
  );
  if (/^\s*<(?:!doctype html|html)/i.test(start) || (isHtml && /^\s*</.test(start))) return 'page';
  return /^\s*\{\s*"resourceType"\s*:\s*"OperationOutcome"/.test(start) ? 'outcome' : undefined;
}

/** What the request carried is hidden too, but is not learned: a baseline must not depend on what was fetched. */
function wordsOf(request: FullRequest, known: Secrets): string {
  const secrets = new Secrets(known);
  learnFromRequest(secrets, request);
  return oneLine(secrets.excerpt(request.response_body?.slice(0, 100_000) ?? '', 300));
}

/** Looks at the last reply of each test that did not pass. Those that skipped come last, as they mostly found no data. */
export async function fetchOddReplies(
  results: readonly Result[],
  inferno: Inferno,
  secrets: Secrets,
  withBodies: boolean,
): Promise<Map<string, OddReply>> {
  const wanted = results
    .filter(({ result }) => !isFine(result))
    .sort((a, b) => Number(a.result === 'skip') - Number(b.result === 'skip'))
    .flatMap((result) => ownRequests(result).slice(-1))
    .filter((request) => withBodies || !hasFailed(request));
  const [replies, deadline] = [new Map<string, OddReply>(), now() + BUDGET.ms];
  for (const summary of wanted.slice(0, BUDGET.requests)) {
    const request = now() < deadline && (await inferno.requestIfQuick(summary));
    if (!request) break;
    const sort = sortOf(request);
    if (sort) replies.set(summary.id ?? '', { sort, words: withBodies ? wordsOf(request, secrets) : undefined });
  }
  return replies;
}
