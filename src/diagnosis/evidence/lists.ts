// The items of a list in a sentence, which can come and go alone.
import { groupBy } from '../../support/lists.js';

/** The words before a list, and some of its items. */
export interface SentenceList {
  readonly lead: string;
  readonly items: readonly string[];
}

const SEPARATOR = /, (?:and |or |nor )?| (?:and|or|nor) /;

function countAlike(a: readonly string[], b: readonly string[]): number {
  const differs = a.findIndex((word, index) => word !== b[index]);
  return differs < 0 ? a.length : differs;
}

/** The items of two sentences. What the sentences share at either end is no part of their lists. */
function itemsOfBoth(sentences: readonly [string, string]): { lead: string; lists: string[][] } {
  const lists = sentences.map((text) => text.split(SEPARATOR).map((item) => item.split(' ')));
  const [ownFirst = [], otherFirst = []] = lists.map((list) => list[0]?.slice(0, -1));
  const leadLength = countAlike(ownFirst, otherFirst);
  const rests = lists.map((list) => list.with(0, list[0]?.slice(leadLength) ?? []));
  const [ownLast = [], otherLast = []] = rests.map((list) => list.at(-1)?.slice(1).reverse());
  const tailLength = countAlike(ownLast, otherLast);
  const withoutTail = (list: string[][]): string[][] =>
    list.with(-1, list.at(-1)?.slice(0, -tailLength || undefined) ?? []);
  return {
    lead: ownFirst.slice(0, leadLength).join(' '),
    lists: rests.map((list) => withoutTail(list).map((words) => words.join(' '))),
  };
}

/** The items of `sentence` that `older` lacks, and how many of the older ones it still has. */
export function addedItems(sentence: string, older: string): SentenceList & { readonly kept: number } {
  const { lead, lists } = itemsOfBoth([sentence, older]);
  const [own = [], other = []] = lists;
  // An item counts as often as it stands, since any number reads the same.
  const unmatched = groupBy(other, (item) => item);
  const items = own.filter((item) => unmatched.get(item)?.pop() === undefined);
  return { lead, items, kept: own.length - items.length };
}

/** One name, or an element with the value that it must have, and not a phrase. */
export const isSingleName = (item: string): boolean => /^\S+(?: = \S+)?$/.test(item);
