import { groupBy } from '../support/lists.js';
import type { Difference, TextChange } from './differences.js';
import type { Kind } from './kinds.js';
import { segmentsOf } from './word-diff.js';

/** A session, or a pair of files. */
export interface Compared {
  differences: readonly Difference[];
}

/** One line of a summary: a change, and every test that has it. */
export interface ChangeGroup {
  kind: Kind;
  differences: [Difference, ...Difference[]];
  /** As the first of the tests has them. */
  changes: TextChange[];
  /** The groups that changed only because of these tests. */
  folded: Difference[];
  /** The tests that were skipped only because of these. */
  followers: Difference[];
}

export const unfolded = ({ differences }: Compared): Difference[] =>
  differences.filter(({ foldedUnder }) => foldedUnder === undefined);

/** Changes are the same when the same words went and came, whatever stands around them. */
export const signatureOf = (change: TextChange): string =>
  JSON.stringify([change.part, segmentsOf(change).filter(({ kind }) => kind !== 'same')]);

function distinctChanges(changes: readonly TextChange[]): Map<string, TextChange> {
  const merged = new Map<string, TextChange>();
  for (const [signature, [first, ...others]] of groupBy(changes, signatureOf)) {
    if (first)
      merged.set(
        signature,
        others.length === 0 ? first : { ...first, count: others.reduce((sum, { count }) => sum + count, first.count) },
      );
  }
  return merged;
}

function gather(session: Compared): ChangeGroup[] {
  const changeGroups = new Map<string, Pick<ChangeGroup, 'kind' | 'differences' | 'changes'>>();
  const drifts = new Map<string, { change: TextChange; tests: ChangeGroup['differences'] }>();
  for (const difference of unfolded(session).filter(({ followsFrom }) => !followsFrom)) {
    const { kind, expected, actual, group } = difference;
    const changes = distinctChanges(difference.changes);
    if (kind === 'drift') {
      for (const [signature, change] of changes) {
        if (!drifts.get(signature)?.tests.push(difference)) drifts.set(signature, { change, tests: [difference] });
      }
    } else {
      const key = JSON.stringify([kind, expected, actual, group, ...changes.keys()]);
      if (!changeGroups.get(key)?.differences.push(difference)) {
        changeGroups.set(key, { kind, differences: [difference], changes: [...changes.values()] });
      }
    }
  }
  // Drift is gathered change by change, so a test with one more change of its own still counts towards the common one.
  for (const { change, tests } of [...drifts.values()].sort((a, b) => b.tests.length - a.tests.length)) {
    const key = tests.map(({ id }) => id).join();
    if (!changeGroups.get(key)?.changes.push(change))
      changeGroups.set(key, { kind: 'drift', differences: tests, changes: [change] });
  }
  const folded = groupBy(session.differences, ({ foldedUnder }) => foldedUnder ?? '');
  const following = groupBy(session.differences, ({ followsFrom }) => followsFrom ?? '');
  const all = [...changeGroups.values()].map((changeGroup) => {
    const followers = changeGroup.differences.flatMap(({ id }) => following.get(id) ?? []);
    return {
      ...changeGroup,
      followers,
      folded: [...changeGroup.differences, ...followers].flatMap(({ id }) => folded.get(id) ?? []),
    };
  });
  return [...all.filter(({ kind }) => kind !== 'fix'), ...all.filter(({ kind }) => kind === 'fix')];
}

const known = new WeakMap<Compared, ChangeGroup[]>();

/** Regressions first. */
export function changeGroupsOf(session: Compared): ChangeGroup[] {
  const changeGroups = known.get(session) ?? gather(session);
  known.set(session, changeGroups);
  return changeGroups;
}
