import { namesOf, type SuiteTree } from '../inferno/tree.js';
import { groupBy } from '../support/values.js';
import { unmatchedTexts, type Alignment, type Comparison, type Row } from './compare.js';
import type { Item, Part } from './items.js';
import { pairUp } from './pairing.js';

/** In the order that reports show them. */
export const KINDS = ['regression', 'missing', 'changed', 'additional', 'drift', 'fix'] as const;
export type Kind = (typeof KINDS)[number];

/** From best to worst. */
export const STATUS_ORDER = ['pass', 'omit', 'skip', 'fail', 'cancel', 'wait', 'running', 'error'];

/** One text, normalized, that was removed, added or changed. All but a result message start with their tag. */
export interface TextChange {
  readonly part: Part;
  readonly expected?: string;
  readonly actual?: string;
  readonly count: number;
}

export interface Difference {
  readonly id: string;
  readonly shortId: string;
  readonly title: string;
  readonly kind: Kind;
  readonly expected?: string;
  readonly actual?: string;
  readonly changes: readonly TextChange[];
  /** For a group that changed only because of a test under it: that test's id. */
  readonly foldedUnder?: string;
  /** Of the step that ran it. */
  readonly line?: number;
}

const rank = (status: string): number => (STATUS_ORDER.includes(status) ? STATUS_ORDER.indexOf(status) : Infinity);

function kindOf({ expected, actual }: Row): Kind {
  if (!expected) return 'additional';
  if (!actual) return 'missing';
  if (expected.result === actual.result) return 'drift';
  if (actual.result === 'pass') return 'fix';
  return rank(actual.result) < rank(expected.result) ? 'changed' : 'regression';
}

function changesOf({ part, removed, added }: Alignment, shown: Map<string, string>): TextChange[] {
  const show = ({ tag, text }: Item) => ({ tag, text: shown.get(text) ?? '' });
  const spell = (item?: { tag: string; text: string }): string | undefined =>
    item && (item.tag ? `${item.tag}: ${item.text}` : item.text);
  const [before, after] = [removed.map(show), added.map(show)];
  const pairs = pairUp(before, after);
  const taken = new Set(pairs.values());
  const changes = [
    ...before.map((item) => ({ expected: spell(item), actual: spell(pairs.get(item)) })),
    ...after.filter((item) => !taken.has(item)).map((item) => ({ actual: spell(item) })),
  ];
  return [...groupBy(changes, (change) => JSON.stringify(change)).values()].map((same) => ({
    part,
    ...same[0],
    count: same.length,
  }));
}

/** Inferno builds each id from its parent's, which also holds for a test that is gone. */
function parentIds(id: string): string[] {
  return [...id.matchAll(/-/g)].map(({ index }) => id.slice(0, index));
}

function fold(differences: Difference[], groups: Set<string>): Difference[] {
  const under = new Map<string, string>();
  const open = new Map(
    differences
      .filter(({ id, kind, changes }) => groups.has(id) && kind !== 'drift' && changes.length === 0)
      .map((group) => [group.id, group]),
  );
  const tests = differences.filter(({ id, kind }) => !groups.has(id) && kind !== 'drift');
  const explanations: ((test: Difference, group: Difference) => boolean)[] = [
    (test, group) => test.kind === group.kind && test.actual === group.actual,
    (test, group) => test.kind === group.kind,
    // A worse group must not hide behind a test that is not worse.
    (test, group) => !isWorse(group) && (test.actual === group.actual || test.expected === group.expected),
  ];
  for (const explains of explanations) {
    for (const test of tests) {
      for (const id of parentIds(test.id)) {
        const group = open.get(id);
        if (group && !under.has(id) && explains(test, group)) under.set(id, test.id);
      }
    }
  }
  return differences.map((difference) => ({ ...difference, foldedUnder: under.get(difference.id) }));
}

export const isWorse = ({ kind }: Difference): boolean => kind === 'regression' || kind === 'missing';

/** The rows that differ, regressions first. */
export function differencesOf({ rows, show }: Comparison, tree?: SuiteTree): Difference[] {
  const different = rows.filter(({ same }) => !same);
  if (different.length === 0) return [];
  // All the text of a missing or additional result is new, and says little.
  const telling = ({ parts, expected, actual }: Row): Alignment[] =>
    parts.filter(({ part }) => (expected && actual) ?? part === 'result_message');
  const shown = show(unmatchedTexts(different.flatMap(telling)));
  const differences = different.map((row): Difference => ({
    ...namesOf(row.id, tree),
    kind: kindOf(row),
    expected: row.expected?.result,
    actual: row.actual?.result,
    changes: telling(row).flatMap((alignment) => changesOf(alignment, shown)),
  }));
  const groups = different.filter((row) => !(row.actual ?? row.expected)?.test_id);
  const order = new Intl.Collator('en', { numeric: true });
  return fold(differences, new Set(groups.map(({ id }) => id))).sort(
    (a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || order.compare(a.shortId, b.shortId),
  );
}
