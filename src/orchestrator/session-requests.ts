// A result lists only the URLs and statuses of its requests. Their headers and bodies must be fetched one by one.
import { requestsForFindings, type WholeRequests } from '../diagnosis/findings.js';
import type { Inferno } from '../inferno/client.js';
import { learnFromRequest, mayQuoteToken } from '../inferno/request-secrets.js';
import { hasFailed, ownRequests } from '../inferno/requests.js';
import { isFine, type FullRequest, type RequestSummary, type Result } from '../inferno/types.js';
import type { Secrets } from '../support/secrets/secrets.js';

const BUDGET = { requests: 400, ofOneTest: 5, ms: 30_000 };
/** Of a test whose words may hold a token. */
const MOST_FOR_SECRETS = 10;

/** Its last request, and then those that failed. */
function lastAndFailedRequests(result: Result): RequestSummary[] {
  const latestFirst = ownRequests(result).reverse();
  return latestFirst.filter((request, index) => index === 0 || hasFailed(request)).slice(0, BUDGET.ofOneTest);
}

/** For the tests that did not pass, in turns. Those that skipped come last, as they mostly found no data. */
function idsForDiagnosis(results: readonly Result[]): string[] {
  return results
    .filter(({ result }) => !isFine(result))
    .sort((a, b) => Number(a.result === 'skip') - Number(b.result === 'skip'))
    .flatMap((result) => lastAndFailedRequests(result).map(({ id = '' }, turn) => ({ id, turn })))
    .sort((a, b) => a.turn - b.turn)
    .map(({ id }) => id)
    .slice(0, BUDGET.requests);
}

/** Fetches the requests that a verdict needs, and learns the secrets in each. `replaced` are read only for their secrets. */
export async function fetchRequests(
  results: readonly Result[],
  replaced: readonly Result[],
  inferno: Inferno,
  secrets: Secrets,
): Promise<WholeRequests> {
  const requests = new Map<string | undefined, FullRequest>();
  const keep = (request: FullRequest): void => {
    requests.set(request.id, request);
    learnFromRequest(secrets, request);
  };
  const fetch = async ({ id = '' }: RequestSummary): Promise<void> => {
    if (!requests.has(id)) keep({ ...(await inferno.request(id)), id });
  };

  // Findings and secrets decide what a baseline holds, so these requests must all be had.
  for (const request of results.flatMap(requestsForFindings)) await fetch(request);
  for (const result of [...results, ...replaced]) {
    for (const request of (result.requests ?? []).slice(-MOST_FOR_SECRETS).reverse()) {
      if (!mayQuoteToken(result, secrets)) break;
      await fetch(request);
    }
  }
  const wanted = idsForDiagnosis(results).filter((id) => !requests.has(id));
  for await (const request of inferno.requestsWithin(wanted, BUDGET.ms)) keep(request);
  return requests;
}
