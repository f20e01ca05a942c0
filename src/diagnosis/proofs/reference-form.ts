// A reference parameter takes an id with or without its type: https://hl7.org/fhir/R4/search.html#reference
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

const TYPED = /^[A-Z][A-Za-z]+\/([^/,]+)$/;

function otherFormOf({ name, value }: Filter): string | undefined {
  const isPatientId = name === 'patient' && !/[/,]/.test(value);
  return isPatientId ? `Patient/${value}` : TYPED.exec(value)?.[1];
}

function suspicionOf(filter: Filter): Suspicion[] {
  const { index, name, value } = filter;
  const other = otherFormOf(filter);
  if (other === undefined) return [];
  function* prove(failed: SearchResult, test: TestFacts): Inquiry<Demonstration | undefined> {
    const control = yield* vary(test, failed, { parameter: index, value: other });
    if (!control) return undefined;
    // Where a reference can be to several types, a bare id may rightly find more.
    const isMissed = foundOnlyBy(control, failed).some((resource) => name === 'patient' || mentions(resource, value));
    if (!isMissed) return undefined;
    return {
      fault: `Searching by a reference ${TYPED.test(value) ? 'with its type' : 'as a bare id'} ${shortfallOf(failed)}`,
      shownBy: `${describeSearch(failed)}; with ${code(`${name}=${other ?? ''}`)} it ${outcomeOfSearch(control)}`,
      wanted: 'Both forms of the reference find the same resources.',
      ...pairOf(failed, control),
    };
  }
  return [{ prove }];
}

export const referenceForm: Rule = {
  name: 'reference-form',
  symptoms: TOO_FEW,
  tries: 12,
  suspect: (exchange) => filtersOf(exchange).flatMap(suspicionOf),
};
