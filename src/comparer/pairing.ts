import { keyOf, parseIssue, templateOf, type Issue } from '../diagnosis/evidence/issue.js';
import { groupBy } from '../support/lists.js';

interface Tagged {
  tag: string;
  text: string;
}

/** Above this many candidate pairs, only the linear passes run. */
const MOST_COMPARISONS = 2500;

const wordsOf = ({ path, tokens }: Issue): Set<string> =>
  new Set([...path, ...tokens.flatMap(({ role, text }) => (role === 'punctuation' ? [] : text))]);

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
  const joinBy = (sameness: (item: T) => string): void => {
    if (pairs.size === removed.length || free.size === 0) return;
    const groups = groupBy([...free].reverse(), sameness);
    for (const item of unpaired()) join(item, groups.get(sameness(item))?.pop());
  };
  const issues = new Map<T, Issue>();
  const issueOf = (item: T): Issue => {
    const issue = issues.get(item) ?? parseIssue(item.text);
    issues.set(item, issue);
    return issue;
  };

  if (removed.length === 0 || added.length === 0) return pairs;
  if (removed.length === 1 && added.length === 1) return new Map(removed.map((item) => [item, added[0] ?? item]));
  joinBy(({ text }) => text);
  joinBy((item) => `${item.tag} ${keyOf(issueOf(item))}`);
  if (unpaired().length * free.size <= MOST_COMPARISONS) {
    const candidates = [...free].map((to) => ({ to, words: wordsOf(issueOf(to)) }));
    const scored = unpaired().flatMap((from) => {
      const words = wordsOf(issueOf(from));
      return candidates.map((candidate) => ({ from, to: candidate.to, score: likeness(words, candidate.words) }));
    });
    for (const { from, to, score } of scored.sort((a, b) => b.score - a.score)) {
      if (!pairs.has(from) && (score >= 0.4 || scored.length === 1)) join(from, to);
    }
  }
  joinBy((item) => `${item.tag} ${issueOf(item).path.join()} ${templateOf(issueOf(item))}`);
  joinBy(({ tag, text }) => tag + text.slice(0, 24));
  joinBy(({ tag, text }) => tag + text.slice(-24));
  return pairs;
}
