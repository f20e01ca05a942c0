// Fetches the requests behind the tests that got worse, and one for each cause to fix, since the report outlives the Inferno.
import { isWorse } from '../comparer/kinds.js';
import { shortIdOf } from '../diagnosis/causes/need.js';
import { faultyRequestOf, hasResource } from '../diagnosis/evidence/faulty-request.js';
import { blamesResource, faultyResourceOf, type FaultyResource } from '../diagnosis/evidence/faulty-resource.js';
import type { TestFacts } from '../diagnosis/evidence/suite-tests.js';
import type { WholeRequests } from '../diagnosis/findings.js';
import { showsBodiesOf, type ShowsBodies } from '../inferno/bodies.js';
import type { Inferno } from '../inferno/client.js';
import { recordExchange, type RecordedExchange } from '../inferno/recorded-exchange.js';
import { learnFromRequest } from '../inferno/request-secrets.js';
import { hasFailed } from '../inferno/requests.js';
import type { FullRequest, RequestSummary, Result } from '../inferno/types.js';
import { sumBy } from '../support/lists.js';
import type { Secrets } from '../support/secrets/secrets.js';
import { now } from '../support/time.js';
import type { FailingTest } from '../verdict/report.js';
import type { SessionVerdict } from '../verdict/session-comparison.js';

/** For one session. `docs/reports.md` states it. */
const BUDGET = {
  requests: 200,
  ofOneTest: 10,
  examples: 50,
  bodyCharacters: 50_000,
  allCharacters: 2_000_000,
  resourceCharacters: 500_000,
  ms: 60_000,
};

/** Failed requests first. Within each kind the tests take turns, each from its last request back. */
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

function toExchanges(
  requests: FullRequest[],
  secrets: Secrets,
  withBodies: (request: FullRequest) => boolean,
): Map<string | undefined, RecordedExchange> {
  let left = BUDGET.allCharacters;
  const record = (full: FullRequest): RecordedExchange => {
    const exchange = recordExchange(full, secrets, withBodies(full) ? Math.min(BUDGET.bodyCharacters, left) : 0);
    left = Math.max(0, left - sumBy([exchange.request, exchange.reply], ({ body = '' }) => body.length));
    return exchange;
  };
  return new Map(requests.map((full) => [full.id, record(full)]));
}

/** Fetches each request that is not among the `known`, for as long as the budget lasts. */
function fetcher(
  inferno: Inferno,
  known: WholeRequests,
  secrets: Secrets,
): (id?: string) => Promise<FullRequest | undefined> {
  const fetched = new Map(known);
  let deadline = now() + BUDGET.ms;
  return async (id = '') => {
    if (fetched.has(id)) return fetched.get(id);
    for await (const request of inferno.requestsWithin([id], deadline - now())) {
      fetched.set(id, request);
      learnFromRequest(secrets, request);
    }
    if (!fetched.has(id)) deadline = 0;
    return fetched.get(id);
  };
}

/** If no reply has the resource, the likeliest request stands. */
async function findFaultyRequest(test: TestFacts, fetch: ReturnType<typeof fetcher>): Promise<FullRequest | undefined> {
  const { candidates, returns } = faultyRequestOf(test);
  for (const { request } of returns && candidates.length > 1 ? candidates : []) {
    const full = await fetch(request.id);
    if (hasResource(full?.response_body ?? '', returns ?? '')) return full;
  }
  return candidates[0] && fetch(candidates[0].request.id);
}

/** By the id of the test, for as long as the budget lasts. */
function faultyResources(faulty: ReadonlyMap<TestFacts, FullRequest | undefined>, secrets: Secrets) {
  const resources = new Map<string, FaultyResource>();
  let left = BUDGET.resourceCharacters;
  for (const [test, request] of faulty) {
    const body = left > 0 && blamesResource(test) && request?.response_body;
    const resource = body && faultyResourceOf(test, secrets.redact(body));
    if (!resource) continue;
    resources.set(test.id, resource);
    left -= resource.text.length;
  }
  return resources;
}

/** The tests whose requests the report shows: those that got worse, each cause's example, and those that miss elements. */
function testsToShow({ report, causes = [] }: SessionVerdict) {
  const failing = causes.flatMap(({ members }) => members.map(({ test }) => test));
  const worseIds = new Set(report.differences.filter(isWorse).map(({ id }) => id));
  const byShortId = new Map(failing.map((test) => [shortIdOf(test), test]));
  const testsOf = (named: readonly { test: string }[]): TestFacts[] =>
    named.flatMap(({ test }) => byShortId.get(test) ?? []).slice(0, BUDGET.examples);
  const fixes = report.toFix ?? [];
  return {
    worse: failing.filter(({ id }) => worseIds.has(id)).slice(0, BUDGET.requests),
    examples: testsOf(fixes.flatMap(({ example }) => example ?? [])),
    missingElements: testsOf(fixes.flatMap(({ missing = [] }) => missing)),
  };
}

export async function withExchanges(
  session: SessionVerdict,
  inferno: Inferno,
  secrets: Secrets,
  showsBodies: ShowsBodies,
): Promise<SessionVerdict> {
  const withBodies = (request?: FullRequest): boolean => request !== undefined && showsBodiesOf(request, showsBodies);
  const { report } = session;
  const { worse, examples, missingElements } = testsToShow(session);
  const fetch = fetcher(inferno, session.requests, secrets);

  // The most useful requests are fetched first, since the time may run out.
  const faulty = new Map<TestFacts, FullRequest | undefined>();
  for (const test of [...examples, ...worse, ...missingElements])
    faulty.set(test, await findFaultyRequest(test, fetch));
  // A test that misses elements shows only its resource.
  const shown = new Set([...examples, ...worse].map((test) => faulty.get(test)));
  for (const { id } of inOrderOfNeed(worse.map(({ result }) => result))) shown.add(await fetch(id));

  const exchanges = toExchanges(
    [...shown].filter((request) => request !== undefined),
    secrets,
    withBodies,
  );
  const resources = faultyResources(new Map([...faulty].filter(([, request]) => withBodies(request))), secrets);
  const bodiesLeftOut = [...shown, ...faulty.values()].some((request) => request && !withBodies(request)) || undefined;
  const detailsOf = (test: TestFacts): Partial<FailingTest> => {
    const requestId = faulty.get(test)?.id;
    const ownIds = worse.includes(test) ? (test.result.requests ?? []).map(({ id }) => id) : [];
    const recorded = [...new Set([...ownIds, requestId])].flatMap((id) => exchanges.get(id) ?? []);
    return { requestId, resource: resources.get(test.id), exchanges: recorded };
  };
  const details = new Map([...faulty.keys()].map((test) => [test.id, detailsOf(test)]));
  const requestIds = new Map(examples.map((test) => [shortIdOf(test), faulty.get(test)?.id]));

  const failingTests = report.failingTests.map((test) => ({ ...test, ...details.get(test.id) }));
  const toFix = report.toFix?.map(({ example, ...fix }) => ({
    ...fix,
    example: example && { ...example, requestId: requestIds.get(example.test) },
  }));
  return { ...session, report: { ...report, failingTests, toFix, bodiesLeftOut } };
}
