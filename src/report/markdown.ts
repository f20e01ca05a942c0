import { isWorse } from '../comparer/kinds.js';
import { withoutBacktrace } from '../diagnosis/evidence/backtrace.js';
import { describeVersions } from '../inferno/versions.js';
import { formatProblem, hasOutageCause, isError, type Problem } from '../support/problem.js';
import { groupBy, plural } from '../support/values.js';
import { acceptableSessions, advisesAccepting } from '../verdict/acceptance.js';
import { failsGate } from '../verdict/conclusion.js';
import { hasPassingOutcome, type Report } from '../verdict/report.js';
import { BASE_CHANGES_TITLE, baseChangesOf } from './base-changes.js';
import { fit, type Piece } from './budget.js';
import { fixCommands } from './fix-command.js';
import { leadsOf, flakyNotes, standingOf, type Lead } from './leads.js';
import { changeText, detailBlocks, ICONS, RANK, type Block } from './markdown-details.js';
import { fenced, folded, inlineCode, link, LONGEST_FENCED, plain, tableHead, tableRow } from './markdown-text.js';
import { toFixSection } from './markdown-to-fix.js';
import {
  byUrgency,
  cautionsOf,
  cellsOf,
  COLUMNS,
  headline,
  priceOfAccepting,
  shownDifferences,
  staleNote,
} from './words.js';

/** GitHub's limits, less room for the comment's marker. */
export const COMMENT_BYTES = 65_000;
export const SUMMARY_BYTES = 1_000_000;

export const ACCEPT_COMMENT = '/inferno accept';
export const ACCEPT_LABEL = 'inferno-accept';

export interface Links {
  artifact?: { name: string; url: string };
  /** Opens report.html. */
  pageUrl?: string;
  runUrl?: string;
  /** How the reader starts the CLI, where that is not by its name. */
  cli?: string;
  /** The URL of the manual's folder, for this release. */
  manual?: string;
  /** Shell lines that accept the new results. */
  accept: string[];
  /** The run that `mode: accept` could take them from, and what can start that. */
  acceptRun?: { id: string; byLabel: boolean; byComment: boolean };
  /** The GitHub job that reports, and its matrix values. */
  job?: { name: string; matrix?: string };
}

/** What stands above the fold must fit on one screen. */
const MOST_LEADS = 8;
const MOST_ERRORS = 2;
const MOST_CAUTIONS = 3;
const FIRST_FAILURES = 120;

function leadItem({ kind, place, counts, request, why, example }: Lead): string {
  const words = [
    `- ${ICONS[kind]} **${plain(place).trim() || '…'}**: ${counts}.`,
    request && inlineCode(request),
    why && plain(why, 1000),
  ];
  return words.filter(Boolean).join(' ') + (example ? `<br><sub>${changeText(example)}</sub>` : '');
}

function baseChangesSection(report: Report): string | undefined {
  const { intro, leads = [], notes = [], standing = '' } = baseChangesOf(report, MOST_LEADS) ?? {};
  if (!intro) return undefined;
  const shown = notes.slice(0, MOST_LEADS);
  const more = notes.length > shown.length ? [`The report has ${notes.length - shown.length} more of these.`] : [];
  const noteItems = [...shown, ...more].map((note) => `- ⚠️ ${plain(note, 500)}`);
  const items = [
    ...leads.filter(isWorse).map(leadItem),
    ...noteItems,
    ...leads.filter((lead) => !isWorse(lead)).map(leadItem),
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
  return cause === 'server' ? message : cause === 'validator' || cause === 'terminology' ? cause : undefined;
}

interface ScriptError {
  problem: Problem;
  path: string;
}

/** Each outage once, however many scripts met it, and the first of the other errors. */
function leadingErrors(report: Report): Record<'outages' | 'others', ScriptError[]> {
  const failed = byUrgency(report).filter((script) => !hasPassingOutcome(script));
  const errors = failed.flatMap(({ problems, path }) => problems.filter(isError).map((problem) => ({ problem, path })));
  const { '': others = [], ...alike } = Object.fromEntries(groupBy(errors, ({ problem }) => outageKey(problem) ?? ''));
  const outages = Object.values(alike)
    .flatMap((same) => same.slice(0, 1))
    .slice(0, MOST_ERRORS);
  return { outages, others: report.problems.some(isError) ? [] : others.slice(0, MOST_ERRORS - outages.length) };
}

function scriptRows(report: Report): Block[] {
  const head = { text: tableHead(COLUMNS) };
  const rows = byUrgency(report).map((script, index): Block => {
    const [path, outcome, ...rest] = cellsOf(script);
    const icon = failsGate(script, report.failOn)
      ? '❌'
      : outcome === 'passed' || outcome === 'known-error'
        ? '✅'
        : '⚠️';
    const priority = hasPassingOutcome(script)
      ? RANK.passes
      : index < FIRST_FAILURES
        ? RANK.firstFailures
        : RANK.failures;
    return {
      text: tableRow([plain(path), `${icon} ${outcome}`, ...rest.map((cell) => plain(cell))]),
      priority,
      under: head,
      script,
    };
  });
  return [head, ...rows];
}

function layOut(report: Report, { cli }: Links, fixes?: string): { above: Block[]; below: Block[] } {
  const { outages, others } = leadingErrors(report);
  const block = (problem: Problem, path?: string): Block => ({
    text: `\n${fenced(formatProblem({ ...problem, message: withoutBacktrace(problem.message) }, path))}`,
    priority: isError(problem) ? RANK.run : RANK.warnings,
    problem,
  });
  const paragraph = (text?: string): Block[] => (text ? [{ text: `\n${text}`, priority: RANK.run }] : []);
  const lines = [
    ...[...cautionsOf(report), ...flakyNotes(report)]
      .slice(0, MOST_CAUTIONS)
      .map((caution) => `⚠️ ${plain(caution, 700)}`),
    leadsOf(report, MOST_LEADS).map(leadItem).join('\n'),
    ...[standingOf(report), staleNote(report)].map((line) => line && plain(line)),
    howToCheck(report, cli),
    baseChangesSection(report),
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
      ...paragraph(fixes),
      ...scriptRows(report),
    ],
    below: [
      ...report.problems.filter((problem) => !isError(problem)).map((problem) => block(problem)),
      ...byUrgency(report).flatMap((script) => detailBlocks(script, report.failOn, isShown)),
    ],
  };
}

function detailsTitle(report: Report, blocks: Block[]): string {
  const problems = blocks.flatMap(({ problem }) => problem ?? []);
  const counts = {
    difference: shownDifferences(report).length,
    'more error': problems.filter(isError).length,
    warning: problems.filter((problem) => !isError(problem)).length,
    'allowed result': report.scripts
      .flatMap(({ sessions }) => sessions)
      .flatMap(({ allowed = [] }) => allowed.flatMap(({ tests }) => tests)).length,
  };
  return ['Details', listCounts(counts)].filter(Boolean).join(': ');
}

const listCounts = (counts: Record<string, number>): string =>
  Object.entries(counts)
    .flatMap(([noun, count]) => (count > 0 ? plural(count, noun) : []))
    .join(', ');

function leftOutNote(report: Report, blocks: Block[], kept: Set<Piece>, where: string): string {
  const dropped = blocks.filter((block) => !kept.has(block));
  if (!dropped.some(({ priority }) => priority !== undefined)) return '';
  const shown = new Set(blocks.flatMap((block) => (kept.has(block) && block.differences) || []));
  const counts = {
    'script row': dropped.filter(({ script }) => script).length,
    difference: shownDifferences(report).length - shown.size,
    problem: dropped.filter(({ problem }) => problem).length,
  };
  return `\n**Left out to fit: ${listCounts(counts) || 'some detail'}.** All of it is in report.html, in ${where}.`;
}

function howToAccept({ accept, acceptRun }: Links, price: string | undefined): string {
  const { id = '', byLabel, byComment } = acceptRun ?? {};
  const ways = [
    byLabel && `Add the label \`${ACCEPT_LABEL}\` to the pull request.`,
    byComment &&
      `${byLabel ? 'Or comment' : 'Comment'} \`${ACCEPT_COMMENT} ${id}\`, if its workflow is on the default branch.`,
  ].filter(Boolean);
  const onGitHub = ways.length > 0 ? `\n${ways.join(' ')} That takes write access.\n` : '';
  const body = `${onGitHub}\n${onGitHub ? 'Or from' : 'From'} the root of your checkout:\n\n${fenced(accept.join('\n'), 'sh')}`;
  const shortest = byLabel
    ? `: add the label <code>${ACCEPT_LABEL}</code>`
    : byComment
      ? `: <code>${ACCEPT_COMMENT} ${id}</code>`
      : '';
  return folded(`If these results are right, accept them${shortest}${price ? `. ${price}` : ''}`, body);
}

/** The job summary and the pull-request comment, in at most `bytes`. */
export function renderMarkdown(report: Report, links: Links, bytes: number): string {
  const { artifact, pageUrl, runUrl, job } = links;
  const title = `## ${report.conclusion === 'success' ? '✅' : '❌'} Inferno${job?.matrix ? ` (${plain(job.matrix)})` : ''}: ${headline(report)}`;
  const where = artifact ? `the artifact ${link(artifact.name, artifact.url)}` : 'the report folder';
  const lastLine = [
    pageUrl ? `**${link('Open the report', pageUrl)}**. Its files are in ${where}.` : `The full report is in ${where}.`,
    job && `From the job ${plain(job.name)}.`,
    runUrl && `See ${link('the run', runUrl)}.`,
    report.inferno?.kits && `Tested with ${plain(describeVersions(report.inferno))}.`,
  ];
  const { open, closed = '' } = toFixSection(report, links);
  const footer = [
    closed,
    advisesAccepting(report) ? howToAccept(links, priceOfAccepting(acceptableSessions(report))) : '',
    `\n${lastLine.filter(Boolean).join(' ')}\n`,
  ];

  const { above, below } = layOut(report, links, open);
  const blocks = [...above, ...below];
  const kept = fit(blocks, bytes - Buffer.byteLength([title, where, ...footer].join('\n')) - 400);
  const textOf = (some: Block[]): string => some.flatMap((block) => (kept.has(block) ? block.text : [])).join('\n');
  const details = textOf(below) && folded(detailsTitle(report, below), textOf(below));
  return [title, textOf(above), details, leftOutNote(report, blocks, kept, where), ...footer]
    .filter(Boolean)
    .join('\n');
}
