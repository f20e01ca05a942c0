// The parts of a message that can come and go alone: its sentences, and the items of a list in one.
import { VALUE } from './without-values.js';

export const sentencesOf = (text: string): string[] =>
  text
    .split(/\n|;\s|\.(?:\s|$)/)
    .map((sentence) => sentence.trim().replace(/\s+/g, ' '))
    .filter(Boolean);

const SEPARATOR = /, (?:and |or |nor )?| (?:and|or|nor) /;

/** The words before a list, and some of its items. */
export interface Listing {
  readonly lead: string;
  readonly items: readonly string[];
}

function countAlike(a: readonly string[], b: readonly string[]): number {
  const differs = a.findIndex((word, index) => word !== b[index]);
  return differs < 0 ? a.length : differs;
}

/** The items of `sentence` that `older` lacks. What the two share at either end is no part of their lists. */
export function addedItems(sentence: string, older: string): Listing {
  const lists = [sentence, older].map((text) => text.split(SEPARATOR).map((item) => item.split(' ')));
  const [own = [], other = []] = lists;
  const leadLength = countAlike(own[0]?.slice(0, -1) ?? [], other[0]?.slice(0, -1) ?? []);
  const lead = own[0]?.slice(0, leadLength) ?? [];
  const [ownRest = [], otherRest = []] = lists.map((list) => list.with(0, list[0]?.slice(leadLength) ?? []));
  const tailLength = countAlike(ownRest.at(-1)?.toReversed() ?? [], otherRest.at(-1)?.toReversed() ?? []);
  const itemsOf = (list: string[][]): string[] =>
    list.map((words, index) =>
      (index === list.length - 1 ? words.slice(0, words.length - tailLength) : words).join(' '),
    );

  // An item counts as often as it stands, since any value reads the same. Resources may be more or fewer.
  const free = itemsOf(otherRest);
  const isOld = (item: string): boolean => {
    const at = free.indexOf(item);
    if (at >= 0 && !item.endsWith(`/${VALUE}`)) free.splice(at, 1);
    return at >= 0;
  };
  return { lead: lead.join(' '), items: itemsOf(ownRest).filter((item) => !isOld(item)) };
}
