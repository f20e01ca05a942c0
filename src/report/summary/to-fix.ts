// The causes of all sessions as one list, for the comment, the console and the page.
import { plural } from '../../support/text.js';
import {
  byTestsHeldBack,
  type Report,
  type ScriptReport,
  type SessionReport,
  type ToFix,
} from '../../verdict/report.js';
import { ownerOf } from '../shown.js';

export const TO_FIX_TITLE = 'What to fix first';

/** So many stand above the fold, and in the page's picture. */
export const FIRST_FEW = 5;

export interface Fix extends ToFix {
  readonly script: ScriptReport;
  readonly session: SessionReport;
}

export function fixesOf(report: Report): Fix[] {
  const fixes = report.scripts.flatMap((script) =>
    script.sessions.flatMap((session) =>
      (session.toFix ?? []).map((fix) => ({
        ...fix,
        script,
        session,
        title: fix.title + ownerOf(session, script, report),
      })),
    ),
  );
  return fixes.sort(byTestsHeldBack);
}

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
  required: fixes.reduce((sum, { required }) => sum + required, 0),
  optional: fixes.reduce((sum, { optional }) => sum + optional, 0),
});

export const inBrief = (fixes: readonly Fix[]): string =>
  `${plural(fixes.length, 'cause')} for ${heldBack(sumOf(fixes))}`;

export function restNote(fixes: readonly Fix[]): string | undefined {
  const rest = fixes.slice(FIRST_FEW);
  return rest.length > 0
    ? `The report has ${plural(rest.length, 'more cause')}, for ${heldBack(sumOf(rest))}.`
    : undefined;
}
