// Why a test found nothing, where no defect is proven: the data is missing, or the server holds it back or does not find it.
import { groupBy } from '../../support/lists.js';
import { clip, listed, oneLine } from '../../support/text.js';
import { asText, listIn } from '../../support/values.js';
import { code, groupTitleOf, withArticle, type Need } from '../causes/need.js';
import { namesPatients, typeNotFoundIn } from '../evidence/kit-messages.js';
import { wordsOfIssues } from '../evidence/replies.js';
import { codeOf } from '../evidence/scopes.js';
import { firstSearchOfGroup, type TestFacts } from '../evidence/suite-tests.js';
import { failedSearchesOf, type FailedSearch } from '../follow-ups/failed-searches.js';
import { limitsToPatient, type Inquiry } from '../follow-ups/follow-up.js';
import {
  nameOfSearch,
  referenceTo,
  repeat,
  resourcesOn,
  vary,
  type SearchResult,
} from '../follow-ups/search-result.js';
import { searchReferrers } from './includes.js';
import { canDrop, filtersOf } from './rule.js';

const SECURITY_CODES = ['security', 'login', 'unknown', 'expired', 'forbidden'];

/** A server or its proxy may put an OperationOutcome among the results, in place of what it holds back. */
function withheld({ pages, followUp }: SearchResult, type: string): Need | undefined {
  const outcomes = pages.flatMap(resourcesOn).filter(({ resourceType }) => resourceType === 'OperationOutcome');
  const issue = outcomes
    .flatMap((outcome) => listIn(outcome, 'issue'))
    .find(({ severity, code: kind }) => severity === 'error' || SECURITY_CODES.includes(asText(kind)));
  if (!issue) return undefined;
  const reason = pages[0].showsBody ? `: ${clip(oneLine(wordsOfIssues([issue])), 200)}` : '';
  const title = `${code(followUp.like.shown)} returns an OperationOutcome, and no ${type}${reason}`;
  return { id: `withheld-${type}`, kind: 'defect', title: () => title };
}

function addData(type: string, control: SearchResult): Need {
  const title = (tests: readonly TestFacts[]): string => {
    const profiles = tests.map((test) => groupTitleOf(test).replace(type, '').trim()).filter(Boolean);
    const patients = tests.flatMap(({ result }) => result.inputs ?? []).find(({ name }) => namesPatients(name));
    const what = `${withArticle(type)}${profiles.length > 0 ? ` for ${listed(profiles, 4)}` : ''}`;
    const orElse = patients ? `. If other patients have one, add them to ${patients.name}` : '';
    return `Add ${what}: ${nameOfSearch(control)} finds none${orElse}`;
  };
  return { id: `no-data-${type}`, kind: 'data', title };
}

function addReferrers(type: string, control: SearchResult): Need {
  const title = (tests: readonly TestFacts[]): string => {
    const places = tests.length > 3 ? `${tests.length} groups` : listed(tests.map(groupTitleOf));
    return `Add ${withArticle(type)} for the resources of ${places}: ${nameOfSearch(control)} finds none`;
  };
  return { id: `no-data-${type}`, kind: 'data', title };
}

/** The values that a test searched for with a parameter, without their systems. */
const valuesTried = ({ exchanges }: TestFacts, name: string): string[] =>
  exchanges.flatMap(({ query }) => query.getAll(name).flatMap((list) => list.split(','))).map(codeOf);

/** Lists the patient's resources of the type, to see whether one has a value that the test searched for. */
function* lookAmongPatientsResources(failed: SearchResult, test: TestFacts): Inquiry<Need | undefined> {
  const { like } = failed.followUp;
  const [filter, ...more] = filtersOf(like).filter((own) => !limitsToPatient(own.name));
  if (!filter) return addData(failed.resourceType, failed);
  const all = more.length === 0 && canDrop(filter, like) && (yield* vary(test, failed, { parameter: filter.index }));
  if (!all) return undefined;
  const values = valuesTried(test, filter.name).map((value) => JSON.stringify(value));
  const resources = [...all.matches.values()];
  const hasValue = (json: unknown): boolean => values.some((value) => JSON.stringify(json ?? null).includes(value));
  // A parameter mostly has the name of its element. Where it does not, a value anywhere in a resource leaves the question open.
  const missed = resources.find((resource) => hasValue(resource[filter.name]));
  const isOpen = !all.isComplete || resources.some((resource) => !(filter.name in resource) && hasValue(resource));
  if (!missed) return isOpen ? undefined : addData(failed.resourceType, failed);
  const title = `Searching by ${code(filter.name)} finds nothing, though ${code(referenceTo(missed))} has a value that was searched for`;
  return { id: `not-found-by-${filter.name}`, kind: 'defect', title: () => title };
}

function* explainEmpty({ test, exchange }: FailedSearch): Inquiry<Need | undefined> {
  const failed = yield* repeat(exchange);
  if (!failed?.isServed) return undefined;
  const type = typeNotFoundIn(test.summary) ?? failed.resourceType;
  const heldBack = withheld(failed, type);
  if (heldBack) return heldBack;
  if (exchange.query.has('_revinclude')) {
    const referrers = yield* searchReferrers(failed, [...failed.matches.values()]);
    return referrers?.matches.size === 0 ? addReferrers(type, referrers) : undefined;
  }
  const isFirstSearch = firstSearchOfGroup(test) === test && failed.matches.size === 0;
  return isFirstSearch ? yield* lookAmongPatientsResources(failed, test) : undefined;
}

/** Tests that ask for the same `_revinclude` share one answer. Each other test gets its own. */
export function* explainMissingData(open: readonly TestFacts[]): Inquiry<Map<TestFacts, Need>> {
  const searches = open.flatMap(failedSearchesOf).filter(({ symptom }) => symptom === 'none-found');
  const alike = groupBy(searches, ({ test, exchange }) => exchange.query.get('_revinclude') ?? test.id);
  const needs = new Map<TestFacts, Need>();
  for (const same of [...alike.values()].sort((a, b) => b.length - a.length)) {
    // The first search may be for a patient who has no resource to include anything for.
    for (const search of same.slice(0, same[0]?.exchange.query.has('_revinclude') ? 4 : 1)) {
      const need = yield* explainEmpty(search);
      if (!need) continue;
      for (const { test } of same) needs.set(test, need);
      break;
    }
  }
  return needs;
}
