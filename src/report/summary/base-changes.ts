// What a pull request accepts, for the comment, the console and the page.
import type { Report, SessionReport } from '../../verdict/report.js';
import { passedOf } from '../counts.js';
import { summaryLinesOf, type SummaryLine } from './lines.js';

export const BASE_CHANGES_TITLE = 'Baseline changes';

export interface BaseChanges {
  readonly intro: string;
  /** What got worse first, and then the fixes. */
  readonly lines: readonly SummaryLine[];
  readonly notes: readonly string[];
  readonly standing?: string;
}

/** The sessions whose baselines changed, each as if that were a run against the base's baseline. */
const sessionsAgainstBase = (sessions: readonly SessionReport[]): SessionReport[] =>
  sessions.flatMap(({ againstBase, ...session }) =>
    againstBase ? { ...session, ...againstBase, upgrades: undefined } : [],
  );

function scoreNote(sessions: readonly SessionReport[], base: string): string | undefined {
  const [before, now] = [passedOf(sessions, 'scoreBefore', 'required'), passedOf(sessions, 'score', 'required')];
  return sessions.length > 0
    ? `Required tests passed: ${before} on ${base}, ${now} in this branch's baselines.`
    : undefined;
}

/** Nothing, if no baseline or script changed in a way that a reviewer should know of. */
export function baseChangesOf(report: Report): BaseChanges | undefined {
  const { name = 'the base branch', notes = [], unreadable } = report.base ?? {};
  const scripts = report.scripts.map((script) => ({ ...script, sessions: sessionsAgainstBase(script.sessions) }));
  const changed = scripts.flatMap(({ sessions }) => sessions);
  if (changed.length + notes.length === 0 && unreadable === undefined) return undefined;
  const accepts = changed.length + notes.length > 0 && `Against ${name}, this change accepts the following.`;
  const caveat =
    unreadable !== undefined &&
    `Could not read ${name}, so changes to the baselines may be missing here: ${unreadable}`;
  return {
    intro: [accepts, caveat].filter(Boolean).join(' '),
    lines: summaryLinesOf({ ...report, scripts, failOn: 'never' }),
    notes: notes.map(({ file, message }) => `${file} ${message}`),
    standing: scoreNote(changed, name),
  };
}
