// The causes of all sessions as one list, for the comment, the console and the page.
import { groupBy, sumBy } from '../../support/lists.js';
import { plural } from '../../support/text.js';
import {
  byTestsHeldBack,
  type FailingTest,
  type ListedResult,
  type Report,
  type ScriptReport,
  type SessionReport,
  type ToFix,
} from '../../verdict/report.js';
import { ownerOf } from '../shown.js';

export const TO_FIX_TITLE = 'What to fix first';

/** So many stand above the fold, and in the page's picture. */
export const FIRST_FEW = 5;

/** A cause as one session has it. */
export interface Occurrence {
  readonly script: ScriptReport;
  readonly session: SessionReport;
  readonly tests: readonly string[];
}

/** It is described as in the session where it holds back the most, and its counts are of all sessions. */
export interface Fix extends ToFix, Occurrence {
  readonly id: string;
  readonly occurrences: readonly Occurrence[];
}

/** An id names a file. The reports of earlier releases have none. */
const idOf = ({ id = '' }: ToFix, index: number): string => (/^\w[\w.-]*$/.test(id) ? id : `${index + 1}`);

export function fixesOf(report: Report): Fix[] {
  const all = report.scripts
    .flatMap((script) =>
      script.sessions.flatMap((session) => (session.toFix ?? []).map((fix) => ({ ...fix, script, session }))),
    )
    .sort(byTestsHeldBack)
    .map((fix, index) => ({ ...fix, id: idOf(fix, index) }));
  const merged = [...groupBy(all, ({ id }) => id).values()].flatMap((occurrences): Fix | [] => {
    const [first] = occurrences;
    if (!first) return [];
    const owner =
      occurrences.length > 1 ? ` (in ${occurrences.length} sessions)` : ownerOf(first.session, first.script, report);
    return { ...first, ...sumOf(occurrences), occurrences, title: first.title + owner };
  });
  return merged.sort(byTestsHeldBack);
}

/** The session's tests and groups, by the ids that causes list. */
export const resultsByShortId = ({ results = [] }: SessionReport): Map<string, ListedResult> =>
  new Map(results.map((test) => [test.shortId || test.id, test]));

export const exampleOf = ({ session, example }: Fix): FailingTest | undefined =>
  session.failingTests.find(({ id, shortId }) => (shortId || id) === example?.test);

/** With a baseline, what changed is the news. */
export const leadsWithFixes = (fixes: readonly Fix[]): boolean =>
  fixes.some(({ session }) => session.matched === undefined);

export const heldBack = ({ required, optional }: Pick<ToFix, 'required' | 'optional'>): string =>
  required === 0
    ? plural(optional, 'optional test')
    : `${plural(required, 'required test')}${optional > 0 ? `, ${optional} optional` : ''}`;

const KIND_NAMES = {
  defect: 'a defect',
  data: 'missing data',
  input: 'a missing input',
  unknown: 'a defect, or missing data',
};

export const kindOfFix = ({ kind }: ToFix): string | undefined => kind && KIND_NAMES[kind];

/** To follow the count of its tests. */
export const kindNote = (fix: ToFix): string => (fix.kind ? ` (${kindOfFix(fix) ?? ''})` : '');

/** Under the folder of the manual. */
export const DATA_RECIPE = { title: 'Data that covers US Core', path: 'recipes.md#data-that-covers-us-core' };

export const wantsUsCoreData = ({ kind, session }: Fix): boolean =>
  kind === 'data' && session.failingTests.some(({ id }) => id.startsWith('us_core_v'));

export const sumOf = (fixes: readonly ToFix[]): Pick<ToFix, 'required' | 'optional'> => ({
  required: sumBy(fixes, ({ required }) => required),
  optional: sumBy(fixes, ({ optional }) => optional),
});

export const inBrief = (fixes: readonly Fix[]): string =>
  `${plural(fixes.length, 'cause')} for ${heldBack(sumOf(fixes))}`;

export function restNote(fixes: readonly Fix[]): string | undefined {
  const rest = fixes.slice(FIRST_FEW);
  return rest.length > 0
    ? `The report has ${plural(rest.length, 'more cause')}, for ${heldBack(sumOf(rest))}.`
    : undefined;
}
