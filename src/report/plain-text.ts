import type { TextChange } from '../comparer/differences.js';
import { formatProblem, type Problem } from '../support/problem.js';
import { clip, oneLine, plural } from '../support/values.js';
import type { Report, ScriptReport, SessionReport } from '../verdict/report.js';
import { BASE_CHANGES_TITLE, baseChangesOf } from './base-changes.js';
import {
  changeLabel,
  findingsOf,
  foldedNote,
  followersNote,
  groupOf,
  statusChange,
  subjectOf,
  type Finding,
} from '../comparer/findings.js';
import { leadsOf, flakyNotes, standingOf, type Lead } from './leads.js';
import { FIRST_FEW, fixesOf, heldBack, inBrief, kindNote, leadsWithFixes, restNote, TO_FIX_TITLE } from './to-fix.js';
import { excerpt } from '../comparer/word-diff.js';
import {
  attemptsOf,
  baselineNote,
  cautionsOf,
  cellsOf,
  COLUMNS,
  exceptionsOf,
  headline,
  rewordingNotes,
  rulesIntro,
  staleNote,
} from './words.js';

const MOST_FINDINGS = 40;
const MOST_CHANGES = 5;
const MARKS = { same: ['', ''], removed: ['[-', '-]'], added: ['{+', '+}'] };

const changeLine = (change: TextChange): string =>
  `${changeLabel(change)}: ${excerpt(change)
    .map(({ kind, text }) => MARKS[kind].join(text))
    .join('')}`;

export function findingLines(finding: Finding): string[] {
  const { kind, differences, changes, folded } = finding;
  const [group, note] = [groupOf(finding) ?? '', clip(followersNote(finding), 500)];
  const status = [statusChange(differences[0]), foldedNote(folded)].filter(Boolean).join(', ');
  const [{ whatIsNew, moreResources }] = differences;
  const news = whatIsNew && `    New: ${clip(oneLine(whatIsNew.join('; ')), 600)}`;
  const spread = moreResources && `    A known error is now on ${plural(moreResources, 'more resource')}.`;
  return [
    `${kind.padEnd(10)} ${clip(subjectOf(finding), 500)}${status && `: ${status}`}`,
    ...[group && `    in ${group}`, note && `    ${note}`, news, spread].flatMap((line) => line || []),
    ...changes.slice(0, MOST_CHANGES).map((change) => `    ${changeLine(change)}`),
    ...(changes.length > MOST_CHANGES ? [`    and ${changes.length - MOST_CHANGES} more changes`] : []),
  ];
}

export function differenceLines(session: Pick<SessionReport, 'differences' | 'suggestedRules'>): string[] {
  const findings = findingsOf(session);
  const { suggestedRules: rules } = session;
  return [
    ...findings.slice(0, MOST_FINDINGS).flatMap(findingLines),
    ...(findings.length > MOST_FINDINGS ? [`and ${findings.length - MOST_FINDINGS} more`] : []),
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

const leadLine = ({ place, counts, request, why, example }: Lead): string =>
  [`${place}: ${counts}.`, request, why, example && changeLine(example)].filter(Boolean).join(' ');

function baseChangeLines(report: Report): string[] {
  const changes = baseChangesOf(report, 10);
  if (!changes) return [];
  const lines = [changes.intro, ...changes.leads.map(leadLine), ...changes.notes, changes.standing ?? []].flat();
  return ['', BASE_CHANGES_TITLE, ...lines.map((line) => `  ${line}`), ''];
}

function toFixLines(report: Report): string[] {
  const fixes = fixesOf(report);
  if (fixes.length === 0) return [];
  if (!leadsWithFixes(fixes)) return [`${TO_FIX_TITLE}: the report has ${inBrief(fixes)}.`];
  const items = fixes
    .slice(0, FIRST_FEW)
    .map((fix, index) => `  ${index + 1}. ${heldBack(fix)}${kindNote(fix)}: ${fix.title}`);
  return ['', TO_FIX_TITLE, ...items, restNote(fixes) ?? [], ''].flat();
}

export function consoleSummary(report: Report): string {
  const table =
    report.mode === 'run' && report.scripts.length > 0
      ? ['', ...columns([COLUMNS, ...report.scripts.map(cellsOf)])]
      : [];
  return [
    ...table,
    '',
    ...report.problems.map((problem) => formatProblem(problem)),
    ...cautionsOf(report),
    ...flakyNotes(report),
    ...leadsOf(report, 10).map(leadLine),
    ...[standingOf(report), staleNote(report)].filter(Boolean),
    ...baseChangeLines(report),
    ...toFixLines(report),
    `Inferno: ${headline(report)}`,
  ].join('\n');
}
