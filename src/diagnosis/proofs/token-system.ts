// `system|code` matches a code in that system: https://hl7.org/fhir/R4/search.html#token
import { code } from '../causes/need.js';
import type { TestFacts } from '../evidence/suite-tests.js';
import type { Inquiry } from '../follow-ups/follow-up.js';
import {
  describeSearch,
  foundOnlyBy,
  mentions,
  outcomeOfSearch,
  vary,
  type SearchResult,
} from '../follow-ups/search-result.js';
import {
  filtersOf,
  pairOf,
  shortfallOf,
  TOO_FEW,
  type Demonstration,
  type Filter,
  type Rule,
  type Suspicion,
} from './rule.js';

function suspicionOf({ index, value }: Filter): Suspicion[] {
  const [, system, token] = /^([^|,]+)\|([^|,]+)$/.exec(value) ?? [];
  if (!system || !token) return [];
  const hasBoth = (resource: Record<string, unknown>): boolean =>
    [system, token].every((part) => mentions(resource, JSON.stringify(part)));

  function* prove(failed: SearchResult, test: TestFacts): Inquiry<Demonstration | undefined> {
    const control = yield* vary(test, failed, { parameter: index, value: token });
    if (!control || !foundOnlyBy(control, failed).some(hasBoth)) return undefined;
    return {
      fault: `Searching by ${code('system|code')} ${shortfallOf(failed)}`,
      shownBy: `${describeSearch(control)}; with ${code(`${system ?? ''}|`)} before the code it ${outcomeOfSearch(failed)}`,
      wanted: 'The search finds each resource that has this code in this system.',
      ...pairOf(failed, control),
    };
  }
  return [{ prove }];
}

export const tokenSystem: Rule = {
  name: 'token-system',
  symptoms: TOO_FEW,
  mayBePartial: true,
  suspect: (exchange) => filtersOf(exchange).flatMap(suspicionOf),
};
