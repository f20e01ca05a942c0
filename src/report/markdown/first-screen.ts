// What the comment shows before its folded details.
import { isWorse } from '../../comparer/kinds.js';
import { withoutBacktrace } from '../../diagnosis/evidence/backtrace.js';
import { groupBy } from '../../support/lists.js';
import { formatProblem, hasOutageCause, isError, type Problem } from '../../support/problem.js';
import { hasPassingOutcome, type Report } from '../../verdict/report.js';
import { cellsOf, COLUMNS } from '../counts.js';
import type { Links } from '../links.js';
import { byUrgency } from '../shown.js';
import { BASE_CHANGES_TITLE, type BaseChanges } from '../summary/base-changes.js';
import { fixCommands } from '../summary/fix-command.js';
import { firstLines, type SummaryLine } from '../summary/lines.js';
import type { Summary } from '../summary/summary.js';
import { changeText, detailBlocks, ICONS, RANK, type Block } from './details.js';
import { fenced, LONGEST_FENCED, plain, tableHead, tableRow, withCode } from './text.js';

/** What stands above the fold must fit on one screen. */
const MOST_LINES = 8;
const MOST_ERRORS = 2;
const MOST_CAUTIONS = 3;
const FIRST_FAILURES = 120;

function lineItem({ kind, place, counts, cause, why, example }: SummaryLine): string {
  const words = [
    `- ${ICONS[kind]} **${plain(place).trim() || '…'}**: ${counts}.`,
    cause && withCode(cause, 1000),
    why && plain(why, 1000),
  ];
  return words.filter(Boolean).join(' ') + (example ? `<br><sub>${changeText(example)}</sub>` : '');
}

function baseChangesSection({ intro, lines: all, notes, standing = '' }: BaseChanges): string {
  const lines = firstLines(all, MOST_LINES);
  const shown = notes.slice(0, MOST_LINES);
  const more = notes.length > shown.length ? [`The report has ${notes.length - shown.length} more of these.`] : [];
  const noteItems = [...shown, ...more].map((note) => `- ⚠️ ${plain(note, 500)}`);
  const items = [
    ...lines.filter(isWorse).map(lineItem),
    ...noteItems,
    ...lines.filter((line) => !isWorse(line)).map(lineItem),
  ];
  return [`### ${BASE_CHANGES_TITLE}`, plain(intro, 700), items.join('\n'), plain(standing)]
    .filter(Boolean)
    .join('\n\n');
}

/** A command that would be cut is left to the page. */
function howToCheck(report: Report, cli: string | undefined): string | undefined {
  const { intro, commands } = fixCommands(report, cli);
  const blocks = commands.filter(({ length }) => length < LONGEST_FENCED).map((command) => fenced(command, 'sh'));
  return blocks.length > 0 ? [plain(intro, 1000), ...blocks].join('\n\n') : undefined;
}

/** What tells one outage from another. Inferno's own faults each have their words. */
function outageKey(problem: Problem): string | undefined {
  const { cause, message } = problem;
  if (!isError(problem)) return undefined;
  if (problem.raisedInKit) return `${problem.file ?? ''}:${problem.line ?? ''}`;
  return cause === 'server' ? message : cause === 'validator' || cause === 'terminology' ? cause : undefined;
}

interface ScriptError {
  problem: Problem;
  path: string;
}

/** Each outage, and each exception in the repository's kit, once. Then the first of the other errors. */
function leadingErrors(report: Report): Record<'outages' | 'others', ScriptError[]> {
  const failed = byUrgency(report).filter((script) => !hasPassingOutcome(script));
  const errors = failed.flatMap(({ problems, path }) => problems.filter(isError).map((problem) => ({ problem, path })));
  const { '': others = [], ...alike } = Object.fromEntries(groupBy(errors, ({ problem }) => outageKey(problem) ?? ''));
  const outages = Object.values(alike)
    .flatMap((same) => same.slice(0, 1))
    .sort((a, b) => Number(b.problem.raisedInKit ?? false) - Number(a.problem.raisedInKit ?? false))
    .slice(0, MOST_ERRORS);
  return { outages, others: report.problems.some(isError) ? [] : others.slice(0, MOST_ERRORS - outages.length) };
}

export const TONE_ICONS = { good: '✅', warn: '⚠️', bad: '❌' };

function scriptRows({ scripts }: Summary): Block[] {
  const head = { text: tableHead(COLUMNS) };
  const rows = scripts.map(({ script, tone, label }, index): Block => {
    const [path, , ...rest] = cellsOf(script);
    const failureRank = index < FIRST_FAILURES ? RANK.firstFailures : RANK.failures;
    const priority = hasPassingOutcome(script) ? RANK.passes : failureRank;
    return {
      text: tableRow([plain(path), `${TONE_ICONS[tone]} ${label}`, ...rest.map((cell) => plain(cell))]),
      priority,
      under: head,
      script,
    };
  });
  return [head, ...rows];
}

export function layOut(
  report: Report,
  summary: Summary,
  { cli }: Links,
  /** What stands between the summary's lines and the table of scripts. */
  advice?: string,
): { above: Block[]; below: Block[] } {
  const { outages, others } = leadingErrors(report);
  const block = (problem: Problem, path?: string): Block => ({
    text: `\n${fenced(formatProblem({ ...problem, message: withoutBacktrace(problem.message) }, path))}`,
    priority: isError(problem) ? RANK.run : RANK.warnings,
    problem,
  });
  const paragraph = (text?: string): Block[] => (text ? [{ text: `\n${text}`, priority: RANK.run }] : []);
  const lines = [
    ...summary.cautions.slice(0, MOST_CAUTIONS).map((caution) => `⚠️ ${plain(caution, 700)}`),
    firstLines(summary.lines, MOST_LINES).map(lineItem).join('\n'),
    ...summary.notes.map((note) => plain(note)),
    howToCheck(report, cli),
    summary.baseChanges && baseChangesSection(summary.baseChanges),
  ];

  const doubts = report.scripts
    .filter((script) => !hasPassingOutcome(script))
    .flatMap(({ problems, path }) => problems.map((problem) => ({ problem, path })))
    .filter(({ problem }) => !isError(problem) && hasOutageCause(problem));
  const later = [...others, ...doubts].slice(0, MOST_ERRORS);
  const shownOutages = new Set(outages.map(({ problem }) => outageKey(problem)));
  const isShown = (problem: Problem): boolean =>
    shownOutages.has(outageKey(problem)) || later.some((shown) => shown.problem === problem);
  return {
    above: [
      ...report.problems.filter(isError).map((problem) => block(problem)),
      ...outages.map(({ problem, path }) => block(problem, path)),
      ...lines.flatMap(paragraph),
      ...later.map(({ problem, path }) => block(problem, path)),
      ...paragraph(advice),
      ...scriptRows(summary),
    ],
    below: [
      ...report.problems.filter((problem) => !isError(problem)).map((problem) => block(problem)),
      ...byUrgency(report).flatMap((script) => detailBlocks(script, report.failOn, isShown)),
    ],
  };
}
