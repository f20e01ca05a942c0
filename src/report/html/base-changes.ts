import type { Difference } from '../../comparer/differences.js';
import { nameOf, statusChange } from '../change-words.js';
import { labelOf } from '../counts.js';
import { BASE_CHANGES_TITLE, type BaseChanges } from '../summary/base-changes.js';
import type { SummaryLine } from '../summary/lines.js';
import { markup, withCode, type Content } from './markup.js';
import { changeTable } from './suite-tree.js';

const testItem = (difference: Difference): Content =>
  markup`<details><summary>${nameOf(difference)} <span class="muted">${statusChange(difference) || labelOf(difference.kind)}</span></summary>${changeTable(difference.changes)}</details>\n`;

const lineItem = ({ kind, place, counts, cause, why, differences }: SummaryLine): Content =>
  markup`<details class="fix"><summary><b>${place}</b> <span class="tag ${kind}">${counts}</span> ${withCode(cause)}${cause && why && ' '}${why}</summary>
<div class="body">${differences.map(testItem)}</div></details>\n`;

/** With every test, where the comment has only the first lines. */
export function baseChangesBlock(changes: BaseChanges | undefined): Content {
  return (
    changes &&
    markup`<section id="baseline-changes"><h2>${BASE_CHANGES_TITLE}</h2><p>${changes.intro}</p>${changes.lines.map(lineItem)}
${changes.notes.map((note) => markup`<p class="warn">${note}</p>`)}${changes.standing && markup`<p>${changes.standing}</p>`}</section>`
  );
}
