import { createHash } from 'node:crypto';
import { KINDS } from '../../comparer/kinds.js';
import { describeVersions } from '../../inferno/versions.js';
import { formatProblem, type Problem } from '../../support/problem.js';
import { duration } from '../../support/time.js';
import { groupBy } from '../../support/values.js';
import { failsGate } from '../../verdict/gate.js';
import { isPassing, type Report, type ScriptReport } from '../../verdict/report.js';
import { attemptsOf, byUrgency, cellsOf, COLUMNS, hasProposals, headline, shownDifferences } from '../words.js';
import { BEHAVIOUR } from './behaviour.js';
import { type Content, markup, Markup } from './markup.js';
import { fileLink, sessionBlock } from './session.js';
import { STYLE } from './style.js';
import { timeline } from './timeline.js';

const hash = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

const problemBlocks = (problems: readonly Problem[], path?: string): Content =>
  problems.map(
    (problem) => markup`<pre class="${problem.severity}" tabindex="0">${formatProblem(problem, path)}</pre>`,
  );

const breakable = (path: string): Content => path.split(/(?<=\/)/).map((part) => markup`${part}<wbr>`);

function filters(report: Report): Content {
  const kinds = groupBy(shownDifferences(report), ({ kind }) => kind);
  const boxes = KINDS.filter((kind) => kinds.has(kind)).map(
    (kind) =>
      markup`<label><input type="checkbox" value="${kind}" checked> <span class="tag ${kind}">${kind} ${kinds.get(kind)?.length}</span></label>`,
  );
  return markup`<div id="filters" role="search"><input id="search" type="search" aria-label="Search" placeholder="Search (press /)">
${boxes}<span id="shown" class="muted" role="status"></span></div>`;
}

/** One file that needs no network. Its policy lets only its own style and script run. */
export function renderHtml(report: Report): string {
  const scripts = byUrgency(report);
  const outcome = (script: ScriptReport): Content => {
    const tone = failsGate(script, report.failOn) ? 'bad' : script.outcome === 'passed' ? 'good' : 'warn';
    return markup`<span class="tag ${tone}">${script.outcome}</span>`;
  };
  const rows = scripts.map((script, index) => {
    const rest = cellsOf(script)
      .slice(2)
      .map((cell) => markup`<td>${cell}</td>`);
    return markup`<tr><td><a href="#script-${index}">${breakable(script.path)}</a></td><td>${outcome(script)}</td>${rest}</tr>\n`;
  });
  const sections = scripts.map((script, index) => {
    const attempts = attemptsOf(script).map(({ attempt, caption }) => [
      caption && markup`<h3>${caption}</h3>`,
      problemBlocks(attempt.problems, script.path),
      attempt.sessions.map(sessionBlock),
      timeline(attempt, !isPassing(attempt)),
    ]);
    return markup`<section id="script-${index}" data-path="${script.path}">
<h2>${outcome(script)} ${script.path}${fileLink('log', script.logFile)}</h2>${attempts}</section>\n`;
  });
  const { inferno } = report;
  const accept =
    hasProposals(report) &&
    markup` To accept these results, run <code>inferno-regression accept</code> on this folder.`;

  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; style-src ${hash(STYLE)}; script-src ${hash(BEHAVIOUR)}">
<title>Inferno: ${headline(report)}</title><style>${new Markup(STYLE)}</style></head>
<body><main><h1 class="${report.conclusion === 'success' ? 'good' : 'bad'}">Inferno: ${headline(report)}</h1>
<p class="muted">${duration(report.durationMs)}${inferno && ` on ${describeVersions(inferno)} at ${inferno.url}`}.${accept}</p>
${problemBlocks(report.problems)}
<div class="scripts"><table><thead><tr>${COLUMNS.map((title) => markup`<th>${title}</th>`)}</tr></thead><tbody>${rows}</tbody></table></div>
${filters(report)}${sections}</main><script>${new Markup(BEHAVIOUR)}</script></body></html>
`.source;
}
