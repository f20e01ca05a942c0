// A date parameter takes a comparator, and a time zone: https://hl7.org/fhir/R4/search.html#date
import { code } from '../causes/need.js';
import type { Exchange } from '../evidence/exchange.js';
import type { TestFacts } from '../evidence/suite-tests.js';
import type { Inquiry } from '../follow-ups/follow-up.js';
import {
  describeSearch,
  differ,
  foundOnlyBy,
  outcomeOfSearch,
  runSearch,
  vary,
  type SearchResult,
} from '../follow-ups/search-result.js';
import {
  ANY_SYMPTOM,
  canDrop,
  DATE_VALUE,
  filtersOf,
  pairOf,
  shortfallOf,
  type Demonstration,
  type Filter,
  type Rule,
  type Suspicion,
} from './rule.js';

const WIDE_RANGES: Partial<Record<string, string>> = {
  ...{ gt: 'gt1900-01-01', ge: 'ge1900-01-01', sa: 'sa1900-01-01' },
  ...{ lt: 'lt2200-01-01', le: 'le2200-01-01', eb: 'eb2200-01-01' },
};

/** The elements that the parameter `date` stands for, in the resource types that have it. */
const CLINICAL_DATE = /^(?:date|effective|occurrence|performed|period|recorded)/;

/** We have no search parameter's definition, so its element is told by its name. */
function hasDateFor(parameter: string, resource: Record<string, unknown>): boolean {
  const name = parameter.replace(/-date$/, '').replaceAll('-', '');
  const isElement = (key: string): boolean =>
    name === 'date' ? CLINICAL_DATE.test(key) : key.toLowerCase().startsWith(name);
  return Object.entries(resource).some(([key, value]) => isElement(key) && /"\d{4}-\d\d/.test(JSON.stringify(value)));
}

function comparatorSuspicionOf(filter: Filter, exchange: Exchange): Suspicion[] {
  const { index, name, value } = filter;
  const [, prefix = '', date = ''] = DATE_VALUE.exec(value) ?? [];
  const range = WIDE_RANGES[prefix];

  /** A search whose resources are known to have a date there, and so lie in the range. */
  function* havingDates(failed: SearchResult, wide: SearchResult, test: TestFacts): Inquiry<SearchResult | undefined> {
    if (foundOnlyBy(failed, wide).length > 0) return failed;
    const exact = yield* vary(test, failed, { parameter: index, value: date });
    if (exact && foundOnlyBy(exact, wide).length > 0) return exact;
    // If an exact date is refused too, the fault is not in the comparator.
    const findsNothing = wide.isServed ? wide.matches.size === 0 : exact !== undefined;
    const any = findsNothing && canDrop(filter, exchange) && (yield* vary(test, failed, { parameter: index }));
    return any && [...any.matches.values()].some((resource) => hasDateFor(name, resource)) ? any : undefined;
  }

  function* prove(failed: SearchResult, test: TestFacts): Inquiry<Demonstration | undefined> {
    const wide = yield* runSearch({ like: exchange, change: { parameter: index, value: range } });
    const isComparable = wide && (wide.isServed || wide.pages[0].status === failed.pages[0].status);
    const control = isComparable ? yield* havingDates(failed, wide, test) : undefined;
    if (!wide || !control || foundOnlyBy(control, wide).length === 0) return undefined;
    return {
      fault: `Searching by a date with a comparator ${shortfallOf(wide)}`,
      shownBy: `${describeSearch(control)}; with ${code(`${name}=${range ?? ''}`)} it ${outcomeOfSearch(wide)}`,
      wanted: 'The search finds each resource whose date lies in the range.',
      ...pairOf(wide, control),
    };
  }
  return range ? [{ prove }] : [];
}

export const comparator: Rule = {
  name: 'comparator',
  symptoms: ANY_SYMPTOM,
  suspect: (exchange) => filtersOf(exchange).flatMap((filter) => comparatorSuspicionOf(filter, exchange)),
};

/** The same instant, to the same precision: in UTC, or with `+00:00` if it is there already. */
function inOtherZone(instant: string, zone: string): string {
  if (zone === 'Z') return instant.replace('Z', '+00:00');
  const [, seconds = ''] = /T\d\d:\d\d([:\d.]*)/.exec(instant) ?? [];
  return `${new Date(instant).toISOString().slice(0, 'YYYY-MM-DDThh:mm'.length)}${seconds}Z`;
}

function timeZoneSuspicionOf({ index, name, value: given }: Filter): Suspicion[] {
  const [, prefix = '', instant = '', zone] = DATE_VALUE.exec(given) ?? [];
  if (!zone || Number.isNaN(Date.parse(instant))) return [];
  const value = prefix + inOtherZone(instant, zone);

  function* prove(failed: SearchResult, test: TestFacts): Inquiry<Demonstration | undefined> {
    const control = yield* vary(test, failed, { parameter: index, value });
    if (!control || (failed.isServed && !differ(failed, control))) return undefined;
    return {
      fault: 'A search by date depends on how its time zone is written',
      shownBy: `${describeSearch(failed)}; with the same instant as ${code(`${name}=${value}`)} it ${outcomeOfSearch(control)}`,
      wanted: 'Both forms of the instant find the same resources.',
      ...pairOf(failed, control),
    };
  }
  return [{ prove }];
}

export const timeZone: Rule = {
  name: 'time-zone',
  symptoms: ANY_SYMPTOM,
  tries: 8,
  suspect: (exchange) => filtersOf(exchange).flatMap(timeZoneSuspicionOf),
};
