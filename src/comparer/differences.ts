import type { Lineage } from '../inferno/lineage.js';
import { lineageOf, namesOf, type SuiteTree } from '../inferno/tree.js';
import { STATUS_ORDER } from '../inferno/types.js';
import { groupBy, sumBy } from '../support/lists.js';
import { clip } from '../support/text.js';
import { unmatchedTexts, type Alignment, type Comparison, type Row } from './compare.js';
import { judgeRow } from './gate/other-failure.js';
import type { Item, Part } from './items.js';
import { isWorse, kindOf, KINDS, type Kind } from './kinds.js';
import { pairUp } from './pairing.js';
import { describeToolChange } from './tested-with.js';

/** One text, normalized, that was removed, added or changed. All but a result message and a finding start with their tag. */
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
  /** The id that it has in the expected file, if that is another. */
  readonly renamedFrom?: string;
  /** For a failure that changed: what is not shown to be harmless. */
  readonly whatIsNew?: readonly string[];
  /** For a known failure that is harmless only as a rewording: why the tools may have reworded it. */
  readonly rewordedBecause?: string;
  /** For `more-errors` that are all known ones: how many more resources have them. */
  readonly moreResources?: number;
  /** For a group that changed only because of a test under it: that test's id. */
  readonly foldedUnder?: string;
  /** The short id and title of the group that it is in. */
  readonly group?: string;
  /** For a test that got worse: its cause, and what this test says where the title cannot speak for all of them. */
  readonly cause?: { readonly id?: string; readonly title: string; readonly kind: string; readonly detail?: string };
  /** For a test that was only skipped because another got worse: that test's id. */
  readonly followsFrom?: string;
  /** The request that explains its failure, as in `GET /Patient?name=…`. There is no status when no reply came. */
  readonly failedRequest?: { readonly request: string; readonly status?: number };
  /** The suggested rules remove it. */
  readonly isNoise?: boolean;
  /** Of the step that ran it. */
  readonly line?: number;
  /** For a test that got worse, from the suite: what it checks, and the requirements that it verifies. */
  readonly description?: string;
  readonly requirements?: readonly { readonly id: string; readonly text?: string }[];
}

const MOST_NEWS = 20;

function addedErrors(changes: readonly TextChange[]): number {
  const errors = (text: string | undefined): number => Number(text?.startsWith('error: ') ?? false);
  const messages = changes.filter(({ part }) => part === 'messages');
  return sumBy(messages, ({ expected, actual, count }) => count * (errors(actual) - errors(expected)));
}

const rank = (status = ''): number => (STATUS_ORDER.includes(status) ? STATUS_ORDER.indexOf(status) : Infinity);

/**
 * Gives each difference its kind. A group whose status rose with its tests', as from `fail` to `skip`, is no worse.
 * Only whole results show an `other-failure`, so one that comes with that kind keeps it in place of a mild one.
 */
export function classify<T extends Omit<Difference, 'kind'> & { kind?: Kind }>(
  differences: readonly T[],
  lineage: Lineage,
): (Omit<T, 'kind'> & { kind: Kind })[] {
  const moved = differences.filter(({ expected, actual }) => expected !== actual);
  const movedUnder = new Set(moved.flatMap(({ id }) => lineage.above(id)));
  return differences.map((difference) => {
    const { id, expected, actual, changes } = difference;
    const hasRisen = expected !== undefined && actual !== 'pass' && rank(actual) < rank(expected);
    const isRollUp = hasRisen && movedUnder.has(id) && changes.length === 0;
    const isOnlyRenamed = difference.renamedFrom !== undefined && expected === actual && changes.length === 0;
    const kind = isRollUp ? 'changed' : isOnlyRenamed ? 'renamed' : kindOf(expected, actual, addedErrors(changes));
    return { ...difference, kind: !isWorse({ kind }) && difference.kind === 'other-failure' ? difference.kind : kind };
  });
}

function changesOf({ part, removed, added }: Alignment, shown: Map<string, string>): TextChange[] {
  const show = ({ tag, text }: Item) => ({ tag, text: shown.get(text) ?? '' });
  const withTag = (item?: { tag: string; text: string }): string | undefined =>
    item && (item.tag && part !== 'findings' ? `${item.tag}: ${item.text}` : item.text);
  const [before, after] = [removed.map(show), added.map(show)];
  const pairs = pairUp(before, after);
  const taken = new Set(pairs.values());
  const changes = [
    ...before.map((item) => ({ expected: withTag(item), actual: withTag(pairs.get(item)) })),
    ...after.filter((item) => !taken.has(item)).map((item) => ({ actual: withTag(item) })),
  ];
  return [...groupBy(changes, (change) => JSON.stringify(change)).values()].map((same) => ({
    part,
    ...same[0],
    count: same.length,
  }));
}

function fold(differences: Difference[], groups: Set<string>, lineage: Lineage): Difference[] {
  const under = new Map<string, string>();
  const open = new Map(
    differences
      .filter(
        ({ id, kind, changes }) => groups.has(id) && kind !== 'drift' && kind !== 'renamed' && changes.length === 0,
      )
      .map((group) => [group.id, group]),
  );
  const tests = differences.filter(
    ({ id, kind, expected, actual }) => !groups.has(id) && kind !== 'more-errors' && expected !== actual,
  );
  const explanations: ((test: Difference, group: Difference) => boolean)[] = [
    (test, group) => test.kind === group.kind && test.actual === group.actual,
    (test, group) => test.kind === group.kind,
    (test, group) => isWorse(test) && (isWorse(group) || group.kind === 'changed'),
    // A worse group must not hide behind a test that is not worse.
    (test, group) => !isWorse(group) && (test.actual === group.actual || test.expected === group.expected),
  ];
  for (const explains of explanations) {
    for (const test of tests) {
      for (const id of lineage.above(test.id)) {
        const group = open.get(id);
        if (group && !under.has(id) && explains(test, group)) under.set(id, test.id);
      }
    }
  }
  return differences.map((difference) => ({ ...difference, foldedUnder: under.get(difference.id) }));
}

/** The rows that differ, regressions first. */
export function differencesOf(comparison: Comparison, tree?: SuiteTree): Difference[] {
  const { rows, show, options } = comparison;
  const different = rows.filter(({ same }) => !same);
  if (different.length === 0) return [];
  // All the text of a missing or additional result is new, and says little.
  const shownParts = ({ parts, expected, actual }: Row): Alignment[] =>
    parts.filter(({ part }) => (expected && actual) ?? part === 'result_message');
  const shown = show(unmatchedTexts(different.flatMap(shownParts)));
  const unclassified = different.map((row) => {
    const { news, isReworded, moreResources } = judgeRow(row, comparison);
    const isHarmless = news.length === 0;
    return {
      ...namesOf(row.id, tree),
      kind: isHarmless ? undefined : ('other-failure' as const),
      whatIsNew: isHarmless ? undefined : news.slice(0, MOST_NEWS).map((text) => clip(text, 2000)),
      rewordedBecause: isHarmless && isReworded && options.tools ? describeToolChange(options.tools) : undefined,
      moreResources: isHarmless && moreResources > 0 ? moreResources : undefined,
      renamedFrom: row.expected?.renamedFrom,
      expected: row.expected?.result,
      actual: row.actual?.result,
      changes: shownParts(row).flatMap((alignment) => changesOf(alignment, shown)),
    };
  });
  const lineage = lineageOf(tree);
  const groups = different.filter((row) => !(row.actual ?? row.expected)?.test_id);
  const order = new Intl.Collator('en', { numeric: true });
  return fold(classify(unclassified, lineage), new Set(groups.map(({ id }) => id)), lineage).sort(
    (a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || order.compare(a.shortId, b.shortId),
  );
}
