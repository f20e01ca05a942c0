// Counts of results and differences, and the table of scripts that shows them.
import { unfolded } from '../comparer/change-groups.js';
import type { Difference } from '../comparer/differences.js';
import { KINDS, type Kind } from '../comparer/kinds.js';
import { STATUS_ORDER } from '../inferno/types.js';
import { countBy, groupBy } from '../support/lists.js';
import { duration } from '../support/time.js';
import { totalOf, type Attempt, type Score, type ScriptReport, type SessionReport } from '../verdict/report.js';

export const tally = (counts: Map<string, number>, order: readonly string[]): string =>
  [...counts]
    .sort(([a], [b]) => order.indexOf(a) - order.indexOf(b))
    .map(([name, count]) => `${count} ${name}`)
    .join(', ');

/** The tests' own statuses, which say nothing of whether they match the baseline. */
export function testCounts(sessions: readonly SessionReport[]): string {
  const counts = new Map<string, number>();
  for (const [status, count] of sessions.flatMap((session) => Object.entries(session.counts)))
    counts.set(status, (counts.get(status) ?? 0) + count);
  return tally(counts, STATUS_ORDER) || '–';
}

/** As in "219 of 356". */
export function passedOf(
  sessions: readonly SessionReport[],
  when: 'score' | 'scoreBefore',
  tests: keyof Score,
): string {
  const { passed, total } = totalOf(
    sessions.map((session) => session[when]),
    tests,
  );
  return `${passed} of ${total}`;
}

/** It lost no pass, since it was not judged before. */
export const nowRunsAndFails = ({ expected, actual }: Difference): boolean =>
  (expected === 'skip' || expected === 'omit') && actual === 'fail';

const NOW_FAILING = 'now running and failing';

export function differenceCounts({ sessions }: Attempt): string {
  const counts = countBy(sessions.flatMap(unfolded), (difference) =>
    nowRunsAndFails(difference) ? NOW_FAILING : difference.kind,
  );
  return (
    tally(counts, [NOW_FAILING, ...KINDS]) ||
    (sessions.length > 0 && sessions.every(({ matched }) => matched) ? 'none' : '–')
  );
}

export const COLUMNS = ['Script', 'Outcome', 'Test results', 'Differences from baseline', 'Time'];

export const cellsOf = (script: ScriptReport): [string, string, string, string, string] => [
  script.path,
  script.outcome,
  testCounts(script.sessions),
  differenceCounts(script),
  duration(script.durationMs),
];

const NOUNS: Record<Kind, [one: string, many: string]> = {
  regression: ['regression', 'regressions'],
  'new-failure': ['new failure', 'new failures'],
  'more-errors': ['test with more errors', 'tests with more errors'],
  'other-failure': ['failure with a new cause', 'failures with a new cause'],
  unjudged: ['failure no longer judged', 'failures no longer judged'],
  missing: ['missing result', 'missing results'],
  changed: ['changed status', 'changed statuses'],
  additional: ['new result', 'new results'],
  renamed: ['renamed result', 'renamed results'],
  drift: ['result with other text', 'results with other text'],
  fix: ['fix', 'fixes'],
};

/** A kind of difference in the words that count it. A status stays as it is. */
export const labelOf = (kindOrStatus: string): string =>
  Object.entries(NOUNS).find(([kind]) => kind === kindOrStatus)?.[1][0] ?? kindOrStatus;

const NOW_FAILING_NOUNS: [one: string, many: string] = ['test that now runs and fails', 'tests that now run and fail'];

export function countKinds(differences: readonly Difference[]): string {
  const nounsOf = (difference: Difference) =>
    nowRunsAndFails(difference) ? NOW_FAILING_NOUNS : NOUNS[difference.kind];
  const ordered = differences.toSorted((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
  return [...groupBy(ordered, (difference) => nounsOf(difference)[0]).values()]
    .map((alike) => `${alike.length} ${alike[0] ? nounsOf(alike[0])[Number(alike.length > 1)] : ''}`)
    .join(', ');
}
