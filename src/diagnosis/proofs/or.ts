// Values that a comma joins are alternatives: https://hl7.org/fhir/R4/search.html#combining
import { code } from '../causes/need.js';
import type { TestFacts } from '../evidence/suite-tests.js';
import type { Inquiry } from '../follow-ups/follow-up.js';
import { describeSearch, foundOnlyBy, outcomeOfSearch, vary, type SearchResult } from '../follow-ups/search-result.js';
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

const MOST_ALTERNATIVES = 10;

function suspicionOf({ index, name, value }: Filter): Suspicion[] {
  const alternatives = value.split(/(?<!\\),/);
  function* prove(failed: SearchResult, test: TestFacts): Inquiry<Demonstration | undefined> {
    for (const alternative of alternatives.slice(0, MOST_ALTERNATIVES)) {
      const control = yield* vary(test, failed, { parameter: index, value: alternative });
      if (!control || foundOnlyBy(control, failed).length === 0) continue;
      return {
        fault: `Searching by several values with commas (OR) ${shortfallOf(failed)}`,
        shownBy: `${describeSearch(failed)}; with ${code(`${name}=${alternative}`)} alone it ${outcomeOfSearch(control)}`,
        wanted: 'The search finds each resource that any one of the values finds.',
        ...pairOf(failed, control),
      };
    }
    return undefined;
  }
  return alternatives.length > 1 ? [{ prove }] : [];
}

export const or: Rule = {
  name: 'or',
  symptoms: TOO_FEW,
  suspect: (exchange) => filtersOf(exchange).flatMap(suspicionOf),
};
