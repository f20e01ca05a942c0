// Fetches the requests behind the tests that got worse, and one for each cause to fix, since the report outlives the Inferno.
import { format } from 'jsonc-parser';
import { byRunnable } from '../comparer/compare.js';
import { isWorse } from '../comparer/kinds.js';
import type { Inferno } from '../inferno/client.js';
import { hasFailed } from '../inferno/requests.js';
import type { FullRequest, Header, RequestSummary, Result } from '../inferno/types.js';
import { hideHeader } from '../secrets/by-place.js';
import { learnFromRequest } from '../secrets/learn.js';
import type { Secrets } from '../secrets/secrets.js';
import type { Exchange, HttpMessage } from '../verdict/report.js';
import type { SessionVerdict } from '../verdict/session-comparison.js';

/** For one session. `docs/reports.md` states it. */
const BUDGET = {
  requests: 200,
  ofOneTest: 10,
  examples: 50,
  bodyCharacters: 50_000,
  allCharacters: 2_000_000,
  ms: 60_000,
};

/** Failed requests first. Within each sort the tests take turns, each from its last request back. */
function inOrderOfNeed(tests: readonly Result[]): RequestSummary[] {
  const ranked = tests.flatMap(({ requests }) =>
    (requests ?? [])
      .toReversed()
      .sort((a, b) => Number(hasFailed(b)) - Number(hasFailed(a)))
      .slice(0, BUDGET.ofOneTest)
      .map((request, turn) => ({ request, rank: turn + (hasFailed(request) ? 0 : BUDGET.ofOneTest) })),
  );
  return ranked
    .sort((a, b) => a.rank - b.rank)
    .slice(0, BUDGET.requests)
    .map(({ request }) => request);
}

/** Keeps numbers as they are written, and takes JSON that is cut short. */
function layOut(text: string): string {
  if (!/^\s*[{[]/.test(text)) return text;
  const edits = format(text, undefined, { insertSpaces: true, tabSize: 2, eol: '\n' });
  const starts = [0, ...edits.map(({ offset, length }) => offset + length)];
  return starts.map((start, index) => text.slice(start, edits[index]?.offset) + (edits[index]?.content ?? '')).join('');
}

function toExchanges(
  requests: FullRequest[],
  secrets: Secrets,
  withBodies: boolean,
): Map<string | undefined, Exchange> {
  for (const request of requests) learnFromRequest(secrets, request);

  let left = withBodies ? BUDGET.allCharacters : 0;
  const half = (headers: Header[] | null | undefined, whole: string | null | undefined): HttpMessage => {
    const room = Math.min(BUDGET.bodyCharacters, left);
    // Before it is cut, since a part of a secret could not be found.
    const redacted = whole && room > 0 ? secrets.redact(whole) : '';
    const body = layOut(redacted.slice(0, room)).slice(0, 4 * room);
    const isWhole = !whole || (room > 0 && redacted.length <= room && body.length < 4 * room);
    left = Math.max(0, left - body.length);
    return {
      headers: (headers ?? []).map(hideHeader),
      body: body || undefined,
      length: isWhole ? undefined : whole.length,
    };
  };

  const toExchange = (full: FullRequest): Exchange => ({
    verb: full.verb?.toUpperCase() ?? '',
    url: full.url ?? '',
    status: full.status ?? undefined,
    reply: half(full.response_headers, full.response_body),
    request: half(full.request_headers, full.request_body),
  });
  return new Map(requests.map((full) => [full.id, toExchange(full)]));
}

export async function withExchanges(
  session: SessionVerdict,
  inferno: Inferno,
  secrets: Secrets,
  withBodies: boolean,
): Promise<SessionVerdict> {
  const { report, results = [] } = session;
  const worse = new Set(report.differences.filter(isWorse).map(({ id }) => id));
  const tests = results.filter(({ test_id: test = '' }) => worse.has(test));
  const needed = inOrderOfNeed(tests);
  const examples = (report.toFix ?? []).slice(0, BUDGET.examples).flatMap(({ example }) => example?.requestId ?? []);
  const wanted = new Set([...needed.flatMap(({ id }) => id ?? []), ...examples]);
  if (wanted.size === 0) return session;

  const fetched: FullRequest[] = [];
  for await (const request of inferno.requestsWithin(wanted, BUDGET.ms)) fetched.push(request);
  const exchanges = toExchanges(fetched, secrets, withBodies);
  const byId = byRunnable(results);
  const showing = new Set(report.toFix?.map(({ example }) => example?.test));
  const failingTests = report.failingTests.map((test) => {
    const shows = worse.has(test.id) || showing.has(test.shortId || test.id);
    const own = shows ? byId.get(test.id)?.requests?.flatMap(({ id }) => exchanges.get(id) ?? []) : undefined;
    return { ...test, exchanges: own };
  });
  return { ...session, report: { ...report, failingTests } };
}
