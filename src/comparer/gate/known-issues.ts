// The issues that a test had in its baseline, indexed so that each new one is compared with only a few of them.
import { essenceOf, type Essence } from '../../diagnosis/evidence/essence.js';
import { keyOf, zeroCountsOf, type Issue } from '../../diagnosis/evidence/issue.js';

/** It keeps the cost linear. An issue whose match lies beyond these is reported as new, which is the safe side. */
const MOST_CANDIDATES = 20;

/** A path may gain or lose this many last steps. */
const MOST_STEPS = 2;

export interface Candidate {
  readonly issue: Issue;
  readonly essence: Essence;
}

function addTo<T>(index: Map<string, T[]>, key: string, item: T): void {
  if (!index.get(key)?.push(item)) index.set(key, [item]);
}

/** The paths of the elements just above an issue's. */
const pathsAbove = ({ path }: Issue): string[] =>
  Array.from({ length: Math.min(MOST_STEPS, path.length - 1) }, (_, lost) => path.slice(0, -1 - lost).join('.'));

const termsOf = ({ path, tokens }: Issue): string[] => {
  const terms = tokens.filter(({ role }) => role !== 'punctuation' && role !== 'value').map(({ masked }) => masked);
  return [...new Set(terms)].map((term) => `${path.join('.')} ${term}`);
};

export class KnownIssues {
  private readonly keys: Set<string>;
  private readonly zeroCounts: Set<string>;
  private readonly byTerm = new Map<string, Issue[]>();
  /** By path and names: the issues that are gone, at that path and just below it. */
  private readonly goneAt = new Map<string, Candidate[]>();
  private readonly goneBelow = new Map<string, Candidate[]>();

  /** `current` are all the issues that the test has now. */
  constructor(known: readonly Issue[], current: readonly Issue[]) {
    const distinct = new Map(known.map((issue) => [keyOf(issue), issue]));
    const remaining = new Set(current.map(keyOf));
    this.keys = new Set(distinct.keys());
    this.zeroCounts = new Set(known.flatMap(zeroCountsOf));
    for (const [key, issue] of distinct) {
      for (const term of termsOf(issue)) addTo(this.byTerm, term, issue);
      if (remaining.has(key)) continue;
      const essence = essenceOf(issue);
      addTo(this.goneAt, `${issue.path.join('.')} ${essence.names}`, { issue, essence });
      for (const path of pathsAbove(issue)) addTo(this.goneBelow, `${path} ${essence.names}`, { issue, essence });
    }
  }

  /** Whether one of them differs from this issue only in its values. */
  has(issue: Issue): boolean {
    return this.keys.has(keyOf(issue));
  }

  /** Whether the issue counts none of something of which they counted some. */
  hasCountFallenToZero(issue: Issue): boolean {
    return zeroCountsOf(issue).some((count) => !this.zeroCounts.has(count));
  }

  /** Those at the same element that share the issue's rarest word or name. */
  resembling(issue: Issue): Issue[] {
    const lists = termsOf(issue).flatMap((term) => (this.byTerm.has(term) ? [this.byTerm.get(term) ?? []] : []));
    const shortest = lists.reduce((best, list) => (list.length < best.length ? list : best), lists[0] ?? []);
    return shortest.slice(0, MOST_CANDIDATES);
  }

  /** Those that are gone, and had the same names at or near the same element. */
  replacedBy(issue: Issue, { names }: Essence): Candidate[] {
    const path = issue.path.join('.');
    const lists = [
      ...[path, ...pathsAbove(issue)].map((own) => this.goneAt.get(`${own} ${names}`)),
      this.goneBelow.get(`${path} ${names}`),
    ];
    return lists.flatMap((list) => list?.slice(0, MOST_CANDIDATES) ?? []);
  }
}
