import { parseIssue, templateOf } from '../diagnosis/evidence/issue.js';
import { groupBy, sumBy } from '../support/lists.js';
import { signatureOf } from './change-groups.js';
import type { Difference, TextChange } from './differences.js';

/** Many messages that changed in one way, under tests that are no worse for it. */
export interface MassChange {
  readonly example: TextChange;
  readonly messages: number;
  /** Those that it first touches. */
  readonly differences: readonly Difference[];
}

const LEAST = { messages: 10, tests: 5 };

/** Its type, and its words without the resource, the path, the names and the values. */
function template(text: string): string {
  const typeEnd = text.indexOf(': ') + 2;
  return text.slice(0, typeEnd) + templateOf(parseIssue(text.slice(typeEnd))).slice(0, 80);
}

function wayOf(change: TextChange): string {
  const { expected, actual } = change;
  if (expected === undefined || actual === undefined)
    return `${expected === undefined ? '+' : '-'}${template(expected ?? actual ?? '')}`;
  return template(expected) === template(actual) ? signatureOf(change) : `${template(expected)} > ${template(actual)}`;
}

export function massChangesOf(mild: readonly Difference[]): MassChange[] {
  const changes = mild.flatMap((difference) =>
    difference.changes.filter(({ part }) => part === 'messages').map((change) => ({ change, difference })),
  );
  const ways = [...groupBy(changes, ({ change }) => wayOf(change)).values()];

  const taken = new Set<Difference>();
  return ways
    .sort((a, b) => b.length - a.length)
    .flatMap((alike): MassChange[] => {
      const differences = [...new Set(alike.map(({ difference }) => difference))].filter(
        (difference) => !taken.has(difference),
      );
      const messages = sumBy(alike, ({ change }) => change.count);
      if (!alike[0] || messages < LEAST.messages || differences.length < LEAST.tests) return [];
      for (const difference of differences) taken.add(difference);
      return [{ example: alike[0].change, messages, differences }];
    });
}
