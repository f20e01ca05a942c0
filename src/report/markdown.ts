import type { Difference, TextChange } from '../comparer/differences.js';
import { isWorse, type Kind } from '../comparer/kinds.js';
import { describeVersions } from '../inferno/versions.js';
import { formatProblem, isError, type Problem } from '../support/problem.js';
import { clip, plural } from '../support/values.js';
import { failsGate } from '../verdict/gate.js';
import { isPassing, type Attempt, type Report, type ScriptReport, type SessionReport } from '../verdict/report.js';
import { fit, type Piece } from './budget.js';
import { changeLabel, findingsOf, foldedNote, statusChange, subjectOf, type Finding } from './findings.js';
import { escapeMarkdown, fenced, link } from './markdown-text.js';
import { excerpt } from './word-diff.js';
import {
  attemptsOf,
  baselineNote,
  byUrgency,
  cellsOf,
  COLUMNS,
  hasProposals,
  headline,
  rulesIntro,
  shownDifferences,
} from './words.js';

/** GitHub's limits, less room for the comment's marker. */
export const COMMENT_BYTES = 65_000;
export const SUMMARY_BYTES = 1_000_000;

export interface Links {
  artifact?: { name: string; url: string };
  runUrl?: string;
  /** Shell lines that accept the new results. */
  accept: string[];
}

interface Part extends Piece {
  script?: ScriptReport;
  problem?: Problem;
  differences?: Difference[];
}

/** What is kept first when not all fits. Within a rank, scripts take turns. */
const RANK = { run: 0, firstFailures: 1, serious: 2, failures: 3, mild: 4, passes: 5, warnings: 6, baselines: 7 };
const FIRST_FAILURES = 120;
const turn = (rank: number, index: number): number => rank + index / (index + 1);

const ICONS: Record<Kind, string> = {
  regression: '🔴',
  'new-failure': '🔴',
  'more-errors': '🔴',
  unjudged: '🔴',
  missing: '🔴',
  changed: '🟡',
  additional: '🟡',
  drift: '⚪',
  fix: '🟢',
};
const TAGS = { same: ['', ''], removed: ['<del>', '</del>'], added: ['<ins>', '</ins>'] };
const MOST_CHANGES = 4;

const text = (value: string, length = 300): string => escapeMarkdown(clip(value, length));
const row = (cells: string[]): string => `| ${cells.join(' | ')} |`;
const tableHead = (titles: string[]): string => `\n${row(titles)}\n${row(titles.map(() => '---'))}`;

const changeText = (change: TextChange): string =>
  `${changeLabel(change)}: ${excerpt(change)
    .map((segment) => TAGS[segment.kind].join(escapeMarkdown(segment.text)))
    .join('')}`;

function findingRow(finding: Finding): string {
  const { kind, differences, changes, folded } = finding;
  const status = statusChange(differences[0]);
  const lines = [
    status && `**${text(status)}**`,
    ...changes.slice(0, MOST_CHANGES).map(changeText),
    changes.length > MOST_CHANGES && `and ${changes.length - MOST_CHANGES} more changes`,
  ];
  const subject =
    text(subjectOf(finding), 500) + (folded.length > 0 ? `<br><sub>${text(foldedNote(folded))}</sub>` : '');
  return row([`${ICONS[kind]} ${kind}`, subject, lines.filter(Boolean).join('<br>')]);
}

function sessionParts(session: SessionReport, under: Piece, quiet: boolean): Part[] {
  if (session.matched === undefined || (quiet && session.matched && !session.expectedReason)) return [];
  const note = { text: `\nThe session <b>${text(session.name)}</b> ${text(baselineNote(session), 1000)}.`, under };
  if (session.matched) return [{ ...note, priority: RANK.baselines }];
  const head = { text: tableHead(['Kind', 'Test', 'Change']), under: note };
  const rows = findingsOf(session).map((finding, index) => ({
    text: findingRow(finding),
    priority: turn(isWorse(finding.differences[0]) ? RANK.serious : RANK.mild, index),
    under: head,
    differences: finding.differences,
  }));
  const rules = {
    text: `\n${text(rulesIntro(session))}\n\n${fenced(session.suggestedRules.join('\n'), 'yaml')}`,
    priority: RANK.mild,
    under: note,
  };
  return [note, head, ...rows, ...(session.suggestedRules.length > 0 ? [rules] : [])];
}

function attemptParts(attempt: Attempt, script: ScriptReport, under: Piece): Part[] {
  const problems = attempt.problems.map((problem, index) => ({
    text: `\n${fenced(formatProblem(problem, script.path))}`,
    priority: turn(isError(problem) && !isPassing(script) ? RANK.serious : RANK.warnings, index),
    under,
    problem,
  }));
  return [...problems, ...attempt.sessions.flatMap((session) => sessionParts(session, under, isPassing(attempt)))];
}

function detailParts(script: ScriptReport): Part[] {
  const heading = { text: `\n### ${text(script.path)}: ${script.outcome}` };
  const attempts = attemptsOf(script).flatMap(({ attempt, caption }) => {
    const under = caption ? { text: `\n${caption}:`, under: heading } : heading;
    return [...(caption ? [under] : []), ...attemptParts(attempt, script, under)];
  });
  return [heading, ...attempts];
}

function allParts(report: Report): Part[] {
  const scripts = byUrgency(report);
  const head = { text: tableHead(COLUMNS) };
  const rows = scripts.map((script, index): Part => {
    const [path, outcome, ...rest] = cellsOf(script);
    const icon = failsGate(script, report.failOn)
      ? '❌'
      : outcome === 'passed' || outcome === 'known-error'
        ? '✅'
        : '⚠️';
    const priority = isPassing(script) ? RANK.passes : index < FIRST_FAILURES ? RANK.firstFailures : RANK.failures;
    return {
      text: row([text(path), `${icon} ${outcome}`, ...rest.map((cell) => text(cell))]),
      priority,
      under: head,
      script,
    };
  });
  const problems = report.problems.map((problem) => ({
    text: `\n${fenced(formatProblem(problem))}`,
    priority: isError(problem) ? RANK.run : RANK.warnings,
    problem,
  }));
  return [...problems, head, ...rows, ...scripts.flatMap(detailParts)];
}

function leftOutNote(report: Report, parts: Part[], kept: Set<Piece>, where: string): string {
  const dropped = parts.filter((part) => !kept.has(part));
  const shown = new Set(parts.flatMap((part) => (kept.has(part) && part.differences) || []));
  const all = shownDifferences(report);
  const counts = {
    'script row': dropped.filter(({ script }) => script).length,
    difference: all.length - shown.size,
    problem: dropped.filter(({ problem }) => problem).length,
  };
  const left = Object.entries(counts).flatMap(([noun, count]) => (count > 0 ? plural(count, noun) : []));
  if (!dropped.some(({ priority }) => priority !== undefined)) return '';
  return `\n**Left out to fit: ${left.join(', ') || 'some detail'}.** All of it is in report.html, in ${where}.`;
}

/** The job summary and the pull-request comment, in at most `bytes`. */
export function renderMarkdown(report: Report, { artifact, runUrl, accept }: Links, bytes: number): string {
  const title = `## ${report.conclusion === 'success' ? '✅' : '❌'} Inferno: ${headline(report)}`;
  const where = artifact ? `the artifact ${link(artifact.name, artifact.url)}` : 'the report folder';
  const versions = report.inferno?.kits ? ` Tested with ${text(describeVersions(report.inferno))}.` : '';
  const footer = [
    hasProposals(report) &&
      `\nIf these results are right, accept them from the root of your checkout:\n\n${fenced(accept.join('\n'), 'sh')}`,
    `\nThe full report is in ${where}.${runUrl ? ` See ${link('the run', runUrl)}.` : ''}${versions}\n`,
  ].filter((line) => line !== false);
  const parts = allParts(report);
  const reserved = Buffer.byteLength([title, where, ...footer].join('\n')) + 200;
  const kept = fit(parts, bytes - reserved);
  const body = parts.filter((part) => kept.has(part)).map((part) => part.text);
  return [title, ...body, leftOutNote(report, parts, kept, where), ...footer].filter(Boolean).join('\n');
}
