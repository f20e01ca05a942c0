// Which request shows why a test did not pass. For a test that only looks at resources, it is the one that returned them.
import { asRecord, asText, listIn } from '../../support/values.js';
import type { Exchange } from './exchange.js';
import { missingElementsIn, resourceIn, searchedValueIn } from './kit-messages.js';
import { groupTypeOf, wasServed, type TestFacts } from './suite-tests.js';

/** Only the replies can say which of the candidates it is, and they are fetched only for what a report shows. */
export interface FaultyRequest {
  /** The likeliest first. */
  readonly candidates: readonly Exchange[];
  /** What its reply holds: `Patient/123`, or any `Patient`. */
  readonly returns?: string;
}

const MOST_CANDIDATES = 12;

/** The parameter whose value a search result did not match. */
export function unmatchedParameterOf({ summary }: TestFacts, { query }: Exchange): string | undefined {
  const wanted = searchedValueIn(summary);
  return [...query].find(([, value]) => value.replaceAll('\\,', ',') === wanted)?.[0];
}

export function faultyRequestOf(test: TestFacts): FaultyRequest {
  const failed = test.failedExchange;
  if (failed && test.errors.every(({ location }) => !location)) return { candidates: [failed] };

  const own = [...test.usedExchanges, ...test.exchanges];
  const resource = [...test.errors, test.summary].map(resourceIn).find(Boolean);
  const returns = resource ?? (missingElementsIn(test.summary) && groupTypeOf(test));
  // A test fails at the request that shows why. One that skips after its reads has weighed them all, so no single one does.
  if (!returns)
    return { candidates: own.slice(-1).filter(({ resource }) => !resource || test.result.result !== 'skip') };

  const searchedSo = own.filter((exchange) => unmatchedParameterOf(test, exchange));
  const ofGroup = test.group.slice(0, test.group.indexOf(test)).flatMap(({ exchanges }) => exchanges.filter(wasServed));
  const candidates = own.length > 0 ? [...new Set([...searchedSo, ...own.toReversed()])] : ofGroup;
  return { candidates: candidates.slice(0, MOST_CANDIDATES), returns };
}

/** Whether a reply is that resource, or a Bundle with it. */
export function hasResource(body: string, wanted: string): boolean {
  const reply = asRecord(body);
  const resources = [reply, ...listIn(reply, 'entry').map(({ resource }) => asRecord(resource))];
  return resources.some((resource) => {
    const type = asText(resource?.resourceType);
    return wanted === type || wanted === `${type}/${asText(resource?.id)}`;
  });
}
