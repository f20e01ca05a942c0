// How reports put a difference, or a group of like ones, into words.
import type { ChangeGroup } from '../comparer/change-groups.js';
import type { Difference, TextChange } from '../comparer/differences.js';
import { groupBy } from '../support/lists.js';
import { plural } from '../support/text.js';

export const nameOf = ({ shortId, title }: Pick<Difference, 'shortId' | 'title'>): string =>
  `${shortId} ${title}`.trim();

/** The group that all its tests are in, if there is one. */
export const groupOf = ({ differences }: ChangeGroup): string | undefined =>
  differences.every(({ group }) => group === differences[0].group) ? differences[0].group : 'Several groups';

export const followersNote = ({ followers }: ChangeGroup): string =>
  followers.length === 0 ? '' : `${followers.length} more skipped as a result: ${followers.map(nameOf).join('; ')}`;

export function subjectOf({ differences }: ChangeGroup): string {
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
  findings: 'finding',
};

export function changeLabel({ part, expected, actual, count }: TextChange): string {
  const verb = expected === undefined ? 'new ' : actual === undefined ? 'removed ' : '';
  return `${verb}${PART_NAMES[part]}${count > 1 ? ` ×${count}` : ''}`;
}
