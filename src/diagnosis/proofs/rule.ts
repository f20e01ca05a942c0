// The shape of a proof: when it is suspected, which request to vary, and what the replies prove.
import { listed } from '../../support/text.js';
import type { RuleName } from '../causes/need.js';
import type { Exchange } from '../evidence/exchange.js';
import type { TestFacts } from '../evidence/suite-tests.js';
import type { Symptom } from '../follow-ups/failed-searches.js';
import { limitsToPatient, type FollowUpReply, type Inquiry } from '../follow-ups/follow-up.js';
import { foundOnlyBy, referenceTo, type SearchResult } from '../follow-ups/search-result.js';

/** What the replies show. */
export interface Demonstration {
  /** What is broken, as in "Searching by `system|code` finds nothing". */
  readonly fault: string;
  /** The sentence with the requests that show it. */
  readonly shownBy: string;
  /** What the failed request should have got. */
  readonly wanted: string;
  readonly failed: FollowUpReply;
  readonly control: FollowUpReply;
  /** Which resources only one of the two finds, on any of its pages. */
  readonly difference?: string;
}

export interface Suspicion {
  /** Tells the faults of one rule apart, as a parameter's name does. Tests with the same one share a proof. */
  readonly subject?: string;
  /** `failed` is what the failed search found when it was sent again. */
  readonly prove: (failed: SearchResult, test: TestFacts) => Inquiry<Demonstration | undefined>;
}

export interface Rule {
  readonly name: RuleName;
  /** The failures that this fault can cause. */
  readonly symptoms: readonly Symptom[];
  /** On how many searches it is tried, where that is not the usual number. */
  readonly tries?: number;
  /** A test that passes with the feature shows that it works for that test's group, though it may be broken for others. */
  readonly mayBePartial?: boolean;
  readonly suspect: (exchange: Exchange, test: TestFacts) => Suspicion[];
}

export const TOO_FEW: readonly Symptom[] = ['refused', 'none-found', 'unknown'];
export const TOO_MANY: readonly Symptom[] = ['mismatch', 'unknown'];
export const ANY_SYMPTOM: readonly Symptom[] = [...TOO_FEW, 'mismatch'];

export interface Filter {
  readonly index: number;
  readonly name: string;
  readonly value: string;
}

const RESULT_PARAMETER = /^_(?:count|include|revinclude|sort|format|summary|total|elements|pretty|contained)/;

/** The parameters that decide which resources match. */
export const filtersOf = ({ query }: Exchange): Filter[] =>
  [...query].map(([name, value], index) => ({ index, name, value })).filter(({ name }) => !RESULT_PARAMETER.test(name));

/** Whether a search may be sent without this parameter. Any parameter of a search for patients narrows it to some of them. */
export const canDrop = ({ name }: Filter, { resourceType }: Exchange): boolean =>
  !limitsToPatient(name) && resourceType !== 'Patient';

function describeFoundOnlyBy(name: string, one: SearchResult, other: SearchResult): string[] {
  const references = one.pages[0].showsBody && other.isServed ? foundOnlyBy(one, other).map(referenceTo) : [];
  return references.length > 0 ? [`Only the ${name} request finds ${listed(references, 3)}.`] : [];
}

export function pairOf(
  failed: SearchResult,
  control: SearchResult,
): Pick<Demonstration, 'failed' | 'control' | 'difference'> {
  const sentences = [
    ...describeFoundOnlyBy('first', failed, control),
    ...describeFoundOnlyBy('second', control, failed),
  ];
  return { failed: failed.pages[0], control: control.pages[0], difference: sentences.join(' ') };
}

/** How a failed search falls short, to follow "Searching by …". */
export function shortfallOf({ isServed, matches }: SearchResult): string {
  if (!isServed) return 'is refused';
  return matches.size === 0 ? 'finds nothing' : 'misses resources';
}

/** It has the form of the given value, since bad syntax would be refused. */
export function valueThatNothingHas(given: string): string {
  if (DATE_VALUE.test(given)) return '1801-01-01';
  const [, typeOrSystem = ''] = /^([A-Z][A-Za-z]+\/|[^|]+\|)/.exec(given) ?? [];
  return /^[\d.]+$/.test(given) ? '987654321' : `${typeOrSystem}zzz-no-such-value`;
}

/** Its groups are the comparator, the date with any time, and the zone. */
export const DATE_VALUE = /^(eq|ne|gt|lt|ge|le|sa|eb|ap)?(\d{4}-\d\d(?:-\d\d(?:T[\d:.]+(Z|[+-]\d\d:\d\d)?)?)?)$/;
