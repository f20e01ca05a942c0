import type { Difference } from '../../comparer/differences.js';
import type { Report } from '../../verdict/report.js';
import { BASE_CHANGES_TITLE, baseChangesOf } from '../base-changes.js';
import { nameOf, statusChange } from '../../comparer/findings.js';
import { labelOf, type Lead } from '../leads.js';
import { markup, type Content } from './markup.js';
import { changeTable } from './suite-tree.js';

const testItem = (difference: Difference): Content =>
  markup`<details><summary>${nameOf(difference)} <span class="muted">${statusChange(difference) || labelOf(difference.kind)}</span></summary>${changeTable(difference.changes)}</details>\n`;

const leadItem = ({ kind, place, counts, request, why, differences }: Lead): Content =>
  markup`<details class="fix"><summary><b>${place}</b> <span class="tag ${kind}">${counts}</span> ${request && markup`<code>${request}</code> `}${why}</summary>
<div class="body">${differences.map(testItem)}</div></details>\n`;

/** With every test, where the comment has only the first lines. */
export function baseChangesBlock(report: Report): Content {
  const changes = baseChangesOf(report, Infinity);
  return (
    changes &&
    markup`<section id="baseline-changes"><h2>${BASE_CHANGES_TITLE}</h2><p>${changes.intro}</p>${changes.leads.map(leadItem)}
${changes.notes.map((note) => markup`<p class="warn">${note}</p>`)}${changes.standing && markup`<p>${changes.standing}</p>`}</section>`
  );
}
