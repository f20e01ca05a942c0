// A resource must match every parameter of a search: https://hl7.org/fhir/R4/search.html#combining
import { code } from '../causes/need.js';
import type { Exchange } from '../evidence/exchange.js';
import type { TestFacts } from '../evidence/suite-tests.js';
import { limitsToPatient, type Inquiry } from '../follow-ups/follow-up.js';
import { describeSearch, foundOnlyBy, outcomeOfSearch, vary, type SearchResult } from '../follow-ups/search-result.js';
import {
  canDrop,
  filtersOf,
  pairOf,
  TOO_MANY,
  valueThatNothingHas,
  type Demonstration,
  type Rule,
  type Suspicion,
} from './rule.js';

function suspect(exchange: Exchange): Suspicion[] {
  const filters = filtersOf(exchange);
  const added = filters.findLast(({ name }) => !limitsToPatient(name));

  function* prove(failed: SearchResult, test: TestFacts): Inquiry<Demonstration | undefined> {
    if (!added) return undefined;
    // Where the parameter must stay, a value that nothing has shows what the others find without it.
    const value = canDrop(added, exchange) ? undefined : valueThatNothingHas(added.value);
    const control = yield* vary(test, failed, { parameter: added.index, value });
    if (!control || foundOnlyBy(failed, control).length === 0) return undefined;
    if (value !== undefined && control.matches.size === 0) return undefined;
    return {
      fault: 'Search parameters are joined by OR, not by AND',
      shownBy: `${describeSearch(control)}; with ${code(`${added.name}=${added.value}`)} it ${outcomeOfSearch(failed)}`,
      wanted: 'The search finds only the resources that match all of its parameters.',
      ...pairOf(failed, control),
    };
  }
  return filters.length > 1 ? [{ prove }] : [];
}

// It shows only where another patient has a resource that matches.
export const and: Rule = { name: 'and', symptoms: TOO_MANY, tries: 12, suspect };
