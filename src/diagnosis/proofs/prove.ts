// Tries the suspicions that failing tests raise, starting with the one that would explain the most of them.
import { groupBy } from '../../support/lists.js';
import { clip, listed } from '../../support/text.js';
import { groupTitleOf, type Need } from '../causes/need.js';
import { hasPassed, type TestFacts } from '../evidence/suite-tests.js';
import { failedSearchesOf, type FailedSearch } from '../follow-ups/failed-searches.js';
import type { Inquiry } from '../follow-ups/follow-up.js';
import { repeat } from '../follow-ups/search-result.js';
import { and } from './and.js';
import { comparator, timeZone } from './dates.js';
import { ignoredParameter } from './ignored-parameter.js';
import { include, revinclude } from './includes.js';
import { or } from './or.js';
import { otherPatient } from './other-patient.js';
import { paging } from './paging.js';
import { post } from './post.js';
import { referenceForm } from './reference-form.js';
import type { Demonstration, Rule, Suspicion } from './rule.js';
import { tokenSystem } from './token-system.js';

/** Where two suspicions would explain as many tests, the earlier rule is tried first. */
const RULES: readonly Rule[] = [
  paging,
  post,
  include,
  revinclude,
  tokenSystem,
  or,
  timeZone,
  comparator,
  referenceForm,
  otherPatient,
  and,
  ignoredParameter,
];
const USUAL_TRIES = 5;

interface Candidate extends FailedSearch {
  /** Of the cause, if it is proven. */
  readonly id: string;
  readonly rule: Rule;
  readonly suspicion: Suspicion;
}

function candidatesOf(searches: readonly FailedSearch[]): Candidate[] {
  const ofRule = (rule: Rule, search: FailedSearch): Candidate[] =>
    rule.suspect(search.exchange, search.test).map((suspicion) => {
      const id = [rule.name, suspicion.subject ?? []].flat().join('-');
      return { ...search, id, rule, suspicion };
    });
  return RULES.flatMap((rule) =>
    searches.filter(({ symptom }) => rule.symptoms.includes(symptom)).flatMap((search) => ofRule(rule, search)),
  );
}

/** Resource types take turns. A test with few requests goes first, since its search has few pages. */
function inOrderToTry(candidates: readonly Candidate[]): Candidate[] {
  const cheapestFirst = candidates.toSorted((a, b) => a.test.exchanges.length - b.test.exchanges.length);
  // Several tests may send the same search, and it need be tried only once.
  const distinct = [...groupBy(cheapestFirst, ({ exchange }) => exchange.shown).values()].flatMap((same) =>
    same.slice(0, 1),
  );
  return [...groupBy(distinct, ({ exchange }) => exchange.resourceType ?? '').values()]
    .flatMap((ofType) => ofType.map((candidate, turn) => ({ candidate, turn })))
    .sort((a, b) => a.turn - b.turn)
    .map(({ candidate }) => candidate);
}

function needOf({ id, rule, test }: Candidate, shown: Demonstration, worksElsewhere: boolean): Need {
  const { fault, shownBy, wanted, failed, control, difference } = shown;
  const title = (tests: readonly TestFacts[]): string => {
    const scope = worksElsewhere ? ` for ${clip(listed(tests.map(groupTitleOf), 3), 90)}` : '';
    return `${fault}${scope}. ${shownBy}`;
  };
  const expected = [wanted, difference].filter(Boolean).join(' ');
  const proof = { rule: rule.name, requests: [failed.exchange, control.exchange], expected };
  return { id, kind: 'defect', title, proof, shownBy: test };
}

const countTests = (candidates: readonly Candidate[]): number => new Set(candidates.map(({ test }) => test)).size;

/** A proof takes in every one of the `open` tests that raised its suspicion. */
export function* proveCauses(tests: readonly TestFacts[], open: readonly TestFacts[]): Inquiry<Map<TestFacts, Need>> {
  const needs = new Map<TestFacts, Need>();
  const worksIn = (some: readonly TestFacts[], rule: Rule): boolean =>
    rule.mayBePartial === true &&
    some.filter(hasPassed).some((test) => test.exchanges.some((exchange) => rule.suspect(exchange, test).length > 0));

  let untried = candidatesOf(open.flatMap(failedSearchesOf));
  while (untried.length > 0) {
    const [widest = []] = [...groupBy(untried, ({ id }) => id).values()].sort((a, b) => countTests(b) - countTests(a));
    for (const candidate of inOrderToTry(widest).slice(0, widest[0]?.rule.tries ?? USUAL_TRIES)) {
      const failed = yield* repeat(candidate.exchange);
      const shown = failed && (yield* candidate.suspicion.prove(failed, candidate.test));
      if (!shown) continue;
      const need = needOf(candidate, shown, worksIn(tests, candidate.rule));
      const joined = widest.filter(
        ({ test, rule }) => test.group === candidate.test.group || !worksIn(test.group, rule),
      );
      for (const { test } of joined) needs.set(test, need);
      break;
    }
    untried = untried.filter(({ id, test }) => id !== widest[0]?.id && !needs.has(test));
  }
  return needs;
}
