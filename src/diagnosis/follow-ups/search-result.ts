// What a search finds, on all of its pages.
import { clip } from '../../support/text.js';
import { asRecord, asText, isRecord, listIn } from '../../support/values.js';
import { code } from '../causes/need.js';
import { POST_SEARCH, type Exchange } from '../evidence/exchange.js';
import type { TestFacts } from '../evidence/suite-tests.js';
import { nextLinkIn } from '../findings.js';
import {
  gotResource,
  type Change,
  type FollowUp,
  type FollowUpReply,
  type Inquiry,
  type Parameter,
} from './follow-up.js';

type Json = Record<string, unknown>;

const MOST_PAGES = 15;

export interface SearchResult {
  readonly followUp: FollowUp;
  readonly resourceType: string;
  readonly pages: readonly [FollowUpReply, ...FollowUpReply[]];
  readonly isServed: boolean;
  /** The resources that match, by their ids. Included resources and outcomes are not among them. */
  readonly matches: ReadonlyMap<string, Json>;
  /** The search is known to find nothing else. */
  readonly isComplete: boolean;
}

export const resourcesOn = ({ json }: FollowUpReply): Json[] =>
  listIn(json, 'entry')
    .map(({ resource }) => resource)
    .filter(isRecord);

export function matchesOn({ json }: FollowUpReply, resourceType: string): Json[] {
  const entries = listIn(json, 'entry').filter(({ search }) => asRecord(search)?.mode !== 'include');
  return entries
    .map(({ resource }) => resource)
    .filter(isRecord)
    .filter((own) => own.resourceType === resourceType);
}

export function* runSearch(
  followUp: FollowUp,
  resourceType = followUp.like.resourceType ?? '',
): Inquiry<SearchResult | undefined> {
  const first = yield followUp;
  if (!first) return undefined;
  const pages: [FollowUpReply, ...FollowUpReply[]] = [first];
  let last: FollowUpReply | undefined = first;
  while (last && nextLinkIn(last.json) && pages.length < MOST_PAGES) {
    last = yield { ...followUp, page: pages.length };
    if (last) pages.push(last);
  }
  const matches = new Map(pages.flatMap((page) => matchesOn(page, resourceType)).map((own) => [asText(own.id), own]));
  const isServed = gotResource(first);
  const reachedEnd = last !== undefined && gotResource(last) && !nextLinkIn(last.json);
  const hasAll = reachedEnd && matches.size >= Number(first.json?.total ?? 0);
  return { followUp, resourceType, pages, isServed, matches, isComplete: hasAll || !isServed };
}

/** These say nothing about the request itself. */
const PROVES_NOTHING = [401, 407, 408, 429, 502, 503];

/** Sends a failed search again. Gives nothing if the reply is not the one that the kit got, since then the fault comes and goes. */
export function* repeat(like: Exchange): Inquiry<SearchResult | undefined> {
  const found = yield* runSearch({ like });
  const recorded = found && (yield { like, isRecorded: true });
  if (!recorded || recorded.status !== found.pages[0].status || PROVES_NOTHING.includes(recorded.status))
    return undefined;
  const before = matchesOn(recorded, found.resourceType).map(({ id }) => asText(id));
  const hasSameMatches = found.matches.size === before.length && before.every((id) => found.matches.has(id));
  return hasSameMatches || (found.pages.length > 1 && before.length > 0) ? found : undefined;
}

export const parametersOf = ({ pages }: SearchResult): readonly Parameter[] => pages[0].parameters;

/** A GET that the test sent itself, and that is the failed search with this change. */
function sentByTest({ exchanges }: TestFacts, failed: SearchResult, change: Change): Exchange | undefined {
  const parameters = parametersOf(failed).flatMap(([name, given], index) => {
    const value = 'parameter' in change && change.parameter === index ? change.value : given;
    return value === undefined ? [] : [[name, value]];
  });
  const wanted = JSON.stringify(parameters);
  return exchanges.find(
    ({ resourceType, query, features }) =>
      resourceType === failed.resourceType && !features.includes(POST_SEARCH) && JSON.stringify([...query]) === wanted,
  );
}

/** The failed search with one change. A refusal of that proves nothing, so it gives nothing. */
export function* vary(test: TestFacts, failed: SearchResult, change: Change): Inquiry<SearchResult | undefined> {
  const sent = sentByTest(test, failed, change);
  const found = yield* runSearch(sent ? { like: sent, isRecorded: true } : { like: failed.followUp.like, change });
  return found?.isServed ? found : undefined;
}

/** The resources that one search finds, and another is known not to. */
export const foundOnlyBy = (one: SearchResult, other: SearchResult): Json[] =>
  other.isComplete ? [...one.matches].filter(([id]) => !other.matches.has(id)).map(([, resource]) => resource) : [];

export const differ = (one: SearchResult, other: SearchResult): boolean =>
  foundOnlyBy(one, other).length + foundOnlyBy(other, one).length > 0;

export const mentions = (resource: Json, text: string): boolean => JSON.stringify(resource).includes(text);

export const referenceTo = ({ resourceType, id }: Json): string => `${asText(resourceType)}/${asText(id)}`;

/** As in "finds 2" and "answers 400". */
export function outcomeOfSearch({ isServed, isComplete, matches, pages }: SearchResult): string {
  if (!isServed) return `answers ${pages[0].status}`;
  return `finds ${matches.size}${isComplete ? '' : ' or more'}`;
}

export function nameOfSearch(found: SearchResult): string {
  const query = parametersOf(found).map((parameter) => parameter.join('='));
  return code(clip(`${found.resourceType}?${query.join('&')}`, 100));
}

/** As in "`Goal?patient=85` finds 2". */
export const describeSearch = (found: SearchResult): string => `${nameOfSearch(found)} ${outcomeOfSearch(found)}`;
