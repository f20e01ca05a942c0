import { groupBy } from '../support/values.js';

interface Tagged {
  tag: string;
  text: string;
}

/** Above this many candidate pairs, only the linear passes run. */
const MOST_COMPARISONS = 2500;

const wordsOf = (text: string): Set<string> => new Set(text.match(/[\p{L}\p{N}]+/gu));

function likeness(a: Set<string>, b: Set<string>): number {
  let shared = 0;
  for (const word of a) if (b.has(word)) shared++;
  return (2 * shared) / (a.size + b.size || 1);
}

/** Says which added text each removed one most likely became. */
export function pairUp<T extends Tagged>(removed: T[], added: T[]): Map<T, T> {
  const pairs = new Map<T, T>();
  const free = new Set(added);
  const unpaired = (): T[] => removed.filter((item) => !pairs.has(item));
  const join = (from: T, to: T | undefined): void => {
    if (to && free.delete(to)) pairs.set(from, to);
  };
  const joinBy = (keyOf: (item: T) => string): void => {
    const groups = groupBy([...free].reverse(), keyOf);
    for (const item of unpaired()) join(item, groups.get(keyOf(item))?.pop());
  };

  if (removed.length === 0 || added.length === 0) return pairs;
  joinBy(({ text }) => text);
  joinBy(({ tag, text }) => `${tag} ${text.replace(/[\w-]+/g, (word) => (/\d/.test(word) ? '0' : word))}`);
  if (unpaired().length * free.size <= MOST_COMPARISONS) {
    const candidates = [...free].map((to) => ({ to, words: wordsOf(to.text) }));
    const scored = unpaired().flatMap((from) => {
      const words = wordsOf(from.text);
      return candidates.map((candidate) => ({ from, to: candidate.to, score: likeness(words, candidate.words) }));
    });
    for (const { from, to, score } of scored.sort((a, b) => b.score - a.score)) {
      if (!pairs.has(from) && (score >= 0.4 || scored.length === 1)) join(from, to);
    }
  }
  joinBy(({ tag, text }) => tag + text.slice(0, 24));
  joinBy(({ tag, text }) => tag + text.slice(-24));
  return pairs;
}
