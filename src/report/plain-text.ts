import { changeGroupsOf, type ChangeGroup } from '../comparer/change-groups.js';
import type { TextChange } from '../comparer/differences.js';
import { excerpt } from '../comparer/word-diff.js';
import { formatProblem, type Problem } from '../support/problem.js';
import { clip, oneLine, plural } from '../support/text.js';
import type { Report, ScriptReport, SessionReport } from '../verdict/report.js';
import { changeLabel, foldedNote, followersNote, groupOf, statusChange, subjectOf } from './change-words.js';
import { cellsOf, COLUMNS } from './counts.js';
import { baselineNote, exceptionsOf, rewordingNotes, rulesIntro } from './session-notes.js';
import { attemptsOf } from './shown.js';
import { BASE_CHANGES_TITLE, type BaseChanges } from './summary/base-changes.js';
import { firstLines, type SummaryLine } from './summary/lines.js';
import { summarize } from './summary/summary.js';
import {
  FIRST_FEW,
  heldBack,
  inBrief,
  kindNote,
  leadsWithFixes,
  restNote,
  TO_FIX_TITLE,
  type Fix,
} from './summary/to-fix.js';

const MOST_CHANGE_GROUPS = 40;
const MOST_CHANGES = 5;
const MARKS = { same: ['', ''], removed: ['[-', '-]'], added: ['{+', '+}'] };

const changeLine = (change: TextChange): string =>
  `${changeLabel(change)}: ${excerpt(change)
    .map(({ kind, text }) => MARKS[kind].join(text))
    .join('')}`;

export function changeGroupLines(changeGroup: ChangeGroup): string[] {
  const { kind, differences, changes, folded } = changeGroup;
  const [group, note] = [groupOf(changeGroup) ?? '', clip(followersNote(changeGroup), 500)];
  const status = [statusChange(differences[0]), foldedNote(folded)].filter(Boolean).join(', ');
  const [{ whatIsNew, moreResources }] = differences;
  const news = whatIsNew && `    New: ${clip(oneLine(whatIsNew.join('; ')), 600)}`;
  const spread = moreResources && `    A known error is now on ${plural(moreResources, 'more resource')}.`;
  return [
    `${kind.padEnd(10)} ${clip(subjectOf(changeGroup), 500)}${status && `: ${status}`}`,
    ...[group && `    in ${group}`, note && `    ${note}`, news, spread].flatMap((line) => line || []),
    ...changes.slice(0, MOST_CHANGES).map((change) => `    ${changeLine(change)}`),
    ...(changes.length > MOST_CHANGES ? [`    and ${changes.length - MOST_CHANGES} more changes`] : []),
  ];
}

export function differenceLines(session: Pick<SessionReport, 'differences' | 'suggestedRules'>): string[] {
  const changeGroups = changeGroupsOf(session);
  const { suggestedRules: rules } = session;
  return [
    ...changeGroups.slice(0, MOST_CHANGE_GROUPS).flatMap(changeGroupLines),
    ...(changeGroups.length > MOST_CHANGE_GROUPS ? [`and ${changeGroups.length - MOST_CHANGE_GROUPS} more`] : []),
    ...rewordingNotes(session.differences),
    ...(rules.length > 0 ? [rulesIntro(session), ...rules.map((line) => `  ${line}`)] : []),
  ];
}

/** What went wrong with a script. `shows` picks the problems. */
export function explainScript(script: ScriptReport, shows: (problem: Problem) => boolean = () => true): string {
  return attemptsOf(script)
    .flatMap(({ attempt, caption }) => [
      ...(caption ? [`${caption}:`] : []),
      ...attempt.problems.filter(shows).map((problem) => formatProblem(problem, script.path)),
      ...attempt.sessions
        .filter(({ matched }) => matched !== undefined)
        .flatMap((session) => [
          `[${session.name}] ${baselineNote(session)}`,
          ...[...differenceLines(session), ...exceptionsOf(session)].map((line) => `  ${line}`),
        ]),
    ])
    .join('\n');
}

export function columns(rows: string[][]): string[] {
  const widths = (rows[0] ?? []).map((_, index) =>
    rows.reduce((most, row) => Math.max(most, row[index]?.length ?? 0), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, index) => cell.padEnd(widths[index] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

const lineText = ({ place, counts, cause, why, example }: SummaryLine): string =>
  [`${place}: ${counts}.`, cause, why, example && changeLine(example)].filter(Boolean).join(' ');

const MOST_LINES = 10;

function baseChangeLines(changes: BaseChanges | undefined): string[] {
  if (!changes) return [];
  const lines = [
    changes.intro,
    ...firstLines(changes.lines, MOST_LINES).map(lineText),
    ...changes.notes,
    changes.standing ?? [],
  ].flat();
  return ['', BASE_CHANGES_TITLE, ...lines.map((line) => `  ${line}`), ''];
}

function toFixLines(fixes: readonly Fix[]): string[] {
  if (fixes.length === 0) return [];
  if (!leadsWithFixes(fixes)) return [`${TO_FIX_TITLE}: the report has ${inBrief(fixes)}.`];
  const items = fixes
    .slice(0, FIRST_FEW)
    .map((fix, index) => `  ${index + 1}. ${heldBack(fix)}${kindNote(fix)}: ${fix.title}`);
  return ['', TO_FIX_TITLE, ...items, restNote(fixes) ?? [], ''].flat();
}

export function consoleSummary(report: Report): string {
  const { headline, cautions, lines, notes, baseChanges, fixes } = summarize(report);
  const table =
    report.mode === 'run' && report.scripts.length > 0
      ? ['', ...columns([COLUMNS, ...report.scripts.map(cellsOf)])]
      : [];
  return [
    ...table,
    '',
    ...report.problems.map((problem) => formatProblem(problem)),
    ...cautions,
    ...firstLines(lines, MOST_LINES).map(lineText),
    ...notes,
    ...baseChangeLines(baseChanges),
    ...toFixLines(fixes),
    `Inferno: ${headline}`,
  ].join('\n');
}
