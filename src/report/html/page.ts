import { createHash } from 'node:crypto';
import { unfolded } from '../../comparer/change-groups.js';
import { KINDS } from '../../comparer/kinds.js';
import { STATUS_ORDER } from '../../inferno/types.js';
import { describeVersions, isOwnStart } from '../../inferno/versions.js';
import { groupBy } from '../../support/lists.js';
import { formatProblem, isError, type Problem } from '../../support/problem.js';
import { duration } from '../../support/time.js';
import { hasPassingOutcome, type Report } from '../../verdict/report.js';
import { cellsOf, COLUMNS, countKinds, labelOf } from '../counts.js';
import { COVERAGE_COLUMNS, COVERAGE_TITLE, coverageCells, coverageLists } from '../coverage.js';
import { ACCEPT_LABEL, type Links } from '../links.js';
import { attemptsOf, shownSessions } from '../shown.js';
import { CLI_NAME, fixCommands } from '../summary/fix-command.js';
import { firstLines, type SummaryLine } from '../summary/lines.js';
import { summarize, type Summary, type Tone } from '../summary/summary.js';
import { addressesIn, linkTo, type AddressOf } from './addresses.js';
import { SCRIPT, STYLE } from './assets.js';
import { baseChangesBlock } from './base-changes.js';
import { fileLinks, type PageFiles } from './files.js';
import { markup, Markup, withCode, type Content } from './markup.js';
import { withoutRepeats } from './repeats.js';
import { sessionBlock } from './session-block.js';
import { entriesIn, filterKeysOf } from './suite-tree.js';
import { timeline } from './timeline.js';
import { toFixBlock } from './to-fix.js';

const hash = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

const problemBlocks = (problems: readonly Problem[], path?: string): Content =>
  problems.map(
    (problem) => markup`<pre class="${problem.severity}" tabindex="0">${formatProblem(problem, path)}</pre>`,
  );

const breakable = (path: string): Content => path.split(/(?<=\/)/).map((part) => markup`${part}<wbr>`);

const commandBlock = (command: string): Content => markup`<pre class="command" tabindex="0">${command}</pre>`;

const MOST_LINES = 20;

/** With one script, the heading has said that it failed, and only an error adds to that. */
function failedScripts({ scripts, baseChanges }: Summary): Content {
  const items = scripts.map(({ script, reason }, index) => {
    const isNews = reason !== undefined && (scripts.length > 1 || script.problems.some(isError));
    return isNews && markup`<li><a href="#script-${index}">${breakable(script.path)}</a>: ${reason}</li>`;
  });
  return [
    items.some(Boolean) && markup`<ul id="failed">${items}</ul>`,
    baseChanges && markup`<p>See <a href="#baseline-changes">what this change does to the baselines</a>.</p>`,
  ];
}

function coverageBlock({ coverage }: Report): Content {
  const row = (cells: string[]): Content => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`;
  return (
    coverage &&
    markup`<details id="coverage"><summary>${COVERAGE_TITLE}</summary><div class="scripts"><table><thead><tr>${COVERAGE_COLUMNS.map((title) => markup`<th>${title}</th>`)}</tr></thead>
<tbody>${coverage.suites.map(coverageCells).map(row)}</tbody></table></div>${coverage.suites.flatMap(coverageLists).map((line) => markup`<p>${line}</p>`)}</details>`
  );
}

function summaryBlock(summary: Summary, report: Report, { cli }: Links, addressOf: AddressOf): Content {
  const item = ({ kind, place, counts, cause, why, differences }: SummaryLine): Content => {
    const first = differences.find(({ failedRequest }) => failedRequest) ?? differences[0];
    const session = shownSessions(report).find((candidate) => first && candidate.differences.includes(first));
    return markup`<li><a href="${linkTo(first && session ? addressOf(first, session) : '')}">${place}</a>: <span class="tag ${kind}">${counts}</span> ${withCode(cause)}${cause && why && ' '}${why}</li>`;
  };
  const lines = firstLines(summary.lines, MOST_LINES);
  const notes = summary.notes.map((note) => markup`<p>${note}</p>`);
  const cautions = summary.cautions.map((caution) => markup`<p class="warn">${caution}</p>`);
  const { intro, commands } = fixCommands(report, cli);
  const blocks = commands.map(commandBlock);
  const check = blocks.length > 0 && markup`<p class="muted">${intro}</p>${blocks}`;
  return [cautions, lines.length > 0 && markup`<ul class="causes">${lines.map(item)}</ul>`, notes, check];
}

function filters(report: Report): Content {
  const entries = shownSessions(report).flatMap((session) => [...entriesIn(session).values()]);
  const byKey = groupBy(entries.flatMap(filterKeysOf), (key) => key);
  const boxes = [...new Set([...KINDS, ...STATUS_ORDER, ...byKey.keys()])]
    .filter((key) => byKey.has(key))
    .map(
      (key) =>
        markup`<label><input type="checkbox" name="kind" value="${key}" checked> <span class="tag ${key}">${labelOf(key)} <span class="count">${byKey.get(key)?.length}</span></span></label>`,
    );
  return markup`<div id="filters" role="search"><input id="search" type="search" aria-label="Search" placeholder="Search (press /)">
${boxes}<label><input type="checkbox" id="required"> Required tests only</label><span id="shown" class="muted" role="status"></span><b id="not-found" class="warn" role="alert"></b></div>
<p id="no-results" hidden>No result fits the search and the filters. <a href="#">Show all results</a></p>`;
}

function howToAccept({ accepting }: Summary, { accept, acceptRun }: Links): Content {
  if (!accepting) return undefined;
  const label = acceptRun?.byLabel && markup`Add the label <code>${ACCEPT_LABEL}</code> to the pull request. `;
  return markup`<details id="accept"><summary>To accept these results as the baseline</summary><div class="body">
<p>${accepting.price} ${label}${label ? 'Or run' : 'Run'} this in your checkout, and commit what it changes:</p>${commandBlock(accept.join('\n'))}</div></details>`;
}

const IN_FOLDER: Links = { accept: [`${CLI_NAME} accept PATH_OF_THIS_REPORT`] };

/** One file that needs no network. Its policy lets only its own style and script run. */
export function renderHtml(report: Report, links = IN_FOLDER, files: PageFiles = {}): string {
  const [{ pictures }, fileLink, addressOf] = [files, fileLinks(files, links), addressesIn(report)];
  const screenshot = (file: string): Content =>
    pictures?.has(file) &&
    markup`<img alt="The page on which the browser step failed" src="data:image/png;base64,${pictures.get(file)?.toString('base64')}">`;
  const summary = summarize(report);
  const tag = (tone: Tone, label: string): Content => markup`<span class="tag ${tone}">${label}</span>`;
  const rows = summary.scripts.map(({ script, tone, label }, index) => {
    const [, , results, noDifferences, time] = cellsOf(script);
    const differences = countKinds(script.sessions.flatMap(unfolded)) || noDifferences;
    const rest = [results, differences, time].map((cell) => markup`<td>${cell}</td>`);
    return markup`<tr><td><a href="#script-${index}">${breakable(script.path)}</a></td><td>${tag(tone, label)}</td>${rest}</tr>\n`;
  });
  const sections = summary.scripts.map(({ script, tone, label }, index) => {
    const attempts = attemptsOf(script).map(({ attempt, caption }) => [
      caption && markup`<h3>${caption}</h3>`,
      problemBlocks(attempt.problems, script.path),
      attempt === script && script.screenshots?.map(screenshot),
      // An Inferno that `kit` started is gone.
      attempt.sessions.map((session) => sessionBlock(session, !isOwnStart(report.inferno), fileLink, addressOf)),
      timeline(attempt, !hasPassingOutcome(attempt)),
    ]);
    return markup`<section id="script-${index}" data-name="${script.path}">
<h2>${tag(tone, label)} ${script.path}${fileLink('log', script.logFile)}</h2>${attempts}</section>\n`;
  });
  const { inferno } = report;

  const page = markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; img-src data:; style-src ${hash(STYLE)}; script-src ${hash(SCRIPT)}">
<title>Inferno: ${summary.headline}</title><style>${new Markup(STYLE)}</style></head>
<body><main><h1 class="${summary.tone}">Inferno: ${summary.headline}</h1>
<p class="muted">${duration(report.durationMs)}${inferno && ` on ${describeVersions(inferno)} at ${inferno.url}`}.</p>
${problemBlocks(report.problems)}${failedScripts(summary)}${summaryBlock(summary, report, links, addressOf)}${howToAccept(summary, links)}${baseChangesBlock(summary.baseChanges, report, addressOf)}${coverageBlock(report)}${toFixBlock(summary.fixes, report, links, addressOf)}
<div class="scripts"><table><thead><tr>${COLUMNS.map((title) => markup`<th>${title}</th>`)}</tr></thead><tbody>${rows}</tbody></table></div>
${filters(report)}${sections}</main><script>${new Markup(SCRIPT)}</script></body></html>
`;
  return withoutRepeats(page.source);
}
