import { describeVersions } from '../../inferno/versions.js';
import { isError } from '../../support/problem.js';
import { plural } from '../../support/text.js';
import type { Report } from '../../verdict/report.js';
import { COVERAGE_COLUMNS, COVERAGE_TITLE, coverageCells } from '../coverage.js';
import { ACCEPT_COMMENT, ACCEPT_LABEL, type Links } from '../links.js';
import { shownDifferences } from '../shown.js';
import { summarize, type Summary } from '../summary/summary.js';
import { fit, type Piece } from './budget.js';
import type { Block } from './details.js';
import { layOut, TONE_ICONS } from './first-screen.js';
import { fenced, folded, link, plain, tableHead, tableRow } from './text.js';
import { toFixSection } from './to-fix.js';

/** GitHub's limits, less room for the comment's marker. */
export const COMMENT_BYTES = 65_000;
export const SUMMARY_BYTES = 1_000_000;

const MOST_SUITES = 30;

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

function coverageSection({ coverage }: Report): string {
  if (!coverage) return '';
  const rows = coverage.suites
    .slice(0, MOST_SUITES)
    .map((suite) => tableRow(coverageCells(suite).map((cell) => plain(cell, 100))));
  return folded(COVERAGE_TITLE, `${[tableHead(COVERAGE_COLUMNS), ...rows].join('\n')}\n\nThe report lists the tests.`);
}

/** A kit's author mostly means the change, so for them it is not folded. */
function howToAccept(
  { accept, acceptRun }: Links,
  { intro, price }: NonNullable<Summary['accepting']>,
  isFolded: boolean,
): string {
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
  if (!isFolded) return `**If you meant these changes, accept them.**\n${body}`;
  return folded(`${intro}${shortest}${price ? `. ${price}` : ''}`, body);
}

/** The job summary and the pull-request comment, in at most `bytes`. */
export function renderMarkdown(report: Report, links: Links, bytes: number): string {
  const { artifact, pageUrl, runUrl, job } = links;
  const summary = summarize(report);
  const title = `## ${TONE_ICONS[summary.tone]} Inferno${job?.matrix ? ` (${plain(job.matrix)})` : ''}: ${summary.headline}`;
  const where = artifact ? `the artifact ${link(artifact.name, artifact.url)}` : 'the report folder';
  const lastLine = [
    pageUrl ? `**${link('Open the report', pageUrl)}**. Its files are in ${where}.` : `The full report is in ${where}.`,
    job && `From the job ${plain(job.name)}.`,
    runUrl && `See ${link('the run', runUrl)}.`,
    report.inferno?.kits && `Tested with ${plain(describeVersions(report.inferno))}.`,
  ];
  const { open, closed = '' } = toFixSection(summary.fixes, report, links);
  const accepting = summary.accepting && howToAccept(links, summary.accepting, !report.ofKit);
  const footer = [
    closed,
    coverageSection(report),
    report.ofKit ? '' : accepting,
    `\n${lastLine.filter(Boolean).join(' ')}\n`,
  ];

  const { above, below } = layOut(report, summary, links, report.ofKit ? accepting : open);
  const blocks = [...above, ...below];
  const kept = fit(blocks, bytes - Buffer.byteLength([title, where, ...footer].join('\n')) - 400);
  const textOf = (some: Block[]): string => some.flatMap((block) => (kept.has(block) ? block.text : [])).join('\n');
  const details = textOf(below) && folded(detailsTitle(report, below), textOf(below));
  return [title, textOf(above), details, leftOutNote(report, blocks, kept, where), ...footer]
    .filter(Boolean)
    .join('\n');
}
