// A search by POST means the same as by GET: https://hl7.org/fhir/R4/http.html#search
import { code } from '../causes/need.js';
import { POST_SEARCH } from '../evidence/exchange.js';
import type { TestFacts } from '../evidence/suite-tests.js';
import type { Inquiry } from '../follow-ups/follow-up.js';
import { describeSearch, differ, outcomeOfSearch, vary, type SearchResult } from '../follow-ups/search-result.js';
import { ANY_SYMPTOM, pairOf, type Demonstration, type Rule } from './rule.js';

function* prove(failed: SearchResult, test: TestFacts): Inquiry<Demonstration | undefined> {
  const control = yield* vary(test, failed, { method: 'GET' });
  if (!control || (failed.isServed && !differ(failed, control))) return undefined;
  return {
    fault: `Searching by POST ${failed.isServed ? 'finds other resources than by GET' : 'is refused'}`,
    shownBy: `${describeSearch(control)}; as ${code(`POST ${failed.resourceType}/_search`)} it ${outcomeOfSearch(failed)}`,
    wanted: 'The search by POST finds the same resources as by GET.',
    ...pairOf(failed, control),
  };
}

export const post: Rule = {
  name: 'post',
  symptoms: ANY_SYMPTOM,
  suspect: ({ features }) => (features.includes(POST_SEARCH) ? [{ prove }] : []),
};
