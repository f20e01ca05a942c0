import type { Difference, TextChange } from './differences.js';
import type { Kind } from './kinds.js';
import { groupBy, plural } from '../support/values.js';
import { segmentsOf } from './word-diff.js';

/** A session, or a pair of files. */
export interface Compared {
  differences: readonly Difference[];
}

/** One line of a summary: a change, and every test that has it. */
export interface Finding {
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

function gather(session: Compared): Finding[] {
  const findings = new Map<string, Pick<Finding, 'kind' | 'differences' | 'changes'>>();
  const drifts = new Map<string, { change: TextChange; tests: Finding['differences'] }>();
  for (const difference of unfolded(session).filter(({ followsFrom }) => !followsFrom)) {
    const { kind, expected, actual, group } = difference;
    const changes = distinctChanges(difference.changes);
    if (kind === 'drift') {
      for (const [signature, change] of changes) {
        if (!drifts.get(signature)?.tests.push(difference)) drifts.set(signature, { change, tests: [difference] });
      }
    } else {
      const key = JSON.stringify([kind, expected, actual, group, ...changes.keys()]);
      if (!findings.get(key)?.differences.push(difference)) {
        findings.set(key, { kind, differences: [difference], changes: [...changes.values()] });
      }
    }
  }
  // Drift is gathered change by change, so a test with one more change of its own still counts towards the common one.
  for (const { change, tests } of [...drifts.values()].sort((a, b) => b.tests.length - a.tests.length)) {
    const key = tests.map(({ id }) => id).join();
    if (!findings.get(key)?.changes.push(change))
      findings.set(key, { kind: 'drift', differences: tests, changes: [change] });
  }
  const folded = groupBy(session.differences, ({ foldedUnder }) => foldedUnder ?? '');
  const following = groupBy(session.differences, ({ followsFrom }) => followsFrom ?? '');
  const all = [...findings.values()].map((finding) => {
    const followers = finding.differences.flatMap(({ id }) => following.get(id) ?? []);
    return {
      ...finding,
      followers,
      folded: [...finding.differences, ...followers].flatMap(({ id }) => folded.get(id) ?? []),
    };
  });
  return [...all.filter(({ kind }) => kind !== 'fix'), ...all.filter(({ kind }) => kind === 'fix')];
}

const known = new WeakMap<Compared, Finding[]>();

/** Regressions first. */
export function findingsOf(session: Compared): Finding[] {
  const findings = known.get(session) ?? gather(session);
  known.set(session, findings);
  return findings;
}

export const nameOf = ({ shortId, title }: Pick<Difference, 'shortId' | 'title'>): string =>
  `${shortId} ${title}`.trim();

/** The group that all its tests are in, if there is one. */
export const groupOf = ({ differences }: Finding): string | undefined =>
  differences.every(({ group }) => group === differences[0].group) ? differences[0].group : 'Several groups';

export const followersNote = ({ followers }: Finding): string =>
  followers.length === 0 ? '' : `${followers.length} more skipped as a result: ${followers.map(nameOf).join('; ')}`;

export function subjectOf({ differences }: Finding): string {
  const groups = [...groupBy(differences, ({ group }) => group ?? '')];
  const listed = groups.map(
    ([group, tests]) => `${group}: ${tests.map(({ shortId, title }) => shortId || title).join(', ')}`,
  );
  if (groups.length > 1) return `${plural(differences.length, 'test')} in ${listed.join('; ')}`;
  if (differences.length <= 3 || differences[0].group) return differences.map(nameOf).join('; ');
  const ids = differences.slice(1, 5).map(({ shortId, title }) => shortId || title);
  return `${plural(differences.length, 'test')}: ${nameOf(differences[0])}; ${ids.join(', ')}${differences.length > 5 ? ', …' : ''}`;
}

export function foldedNote(folded: Difference[]): string {
  const innermostFirst = folded.toSorted((a, b) => b.id.length - a.id.length);
  const names = innermostFirst
    .slice(0, 5)
    .map(({ id, shortId, title }) => (id.includes('-') ? shortId || title : 'suite'));
  return folded.length === 0
    ? ''
    : `also in ${folded.length > 1 ? 'parents' : 'parent'} ${names.join(', ')}${folded.length > 5 ? ', …' : ''}`;
}

export const statusChange = ({ expected, actual }: Difference): string =>
  expected === actual ? '' : `${expected ?? 'no result'} → ${actual ?? 'no result'}`;

const PART_NAMES = {
  result_message: 'result message',
  messages: 'message',
  requests: 'request',
  inputs: 'input',
  outputs: 'output',
};

export function changeLabel({ part, expected, actual, count }: TextChange): string {
  const verb = expected === undefined ? 'new ' : actual === undefined ? 'removed ' : '';
  return `${verb}${PART_NAMES[part]}${count > 1 ? ` ×${count}` : ''}`;
}
