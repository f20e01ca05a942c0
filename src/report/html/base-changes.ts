import type { Difference } from '../../comparer/differences.js';
import type { Report } from '../../verdict/report.js';
import { nameOf, statusChange } from '../change-words.js';
import { labelOf } from '../counts.js';
import { BASE_CHANGES_TITLE, type BaseChanges } from '../summary/base-changes.js';
import type { SummaryLine } from '../summary/lines.js';
import { linkTo, type AddressOf } from './addresses.js';
import { markup, withCode, type Content } from './markup.js';
import { changeTable } from './suite-tree.js';

/** With every test, where the comment has only the first lines. */
export function baseChangesBlock(changes: BaseChanges | undefined, report: Report, addressOf: AddressOf): Content {
  if (!changes) return undefined;
  const sessions = report.scripts.flatMap((script) => script.sessions);
  const sessionOf = new Map(
    sessions.flatMap((session) => session.againstBase?.differences.map((own) => [own, session] as const) ?? []),
  );
  const heads = [`On ${report.base?.name ?? 'the base branch'}`, "In this branch's baseline"] as const;

  const testItem = (difference: Difference): Content => {
    const session = sessionOf.get(difference);
    const hasRow = session?.results?.some(({ id }) => id === difference.id);
    const link = session && hasRow && markup` <a href="${linkTo(addressOf(difference, session))}">in this run</a>`;
    return markup`<details><summary>${nameOf(difference)} <span class="muted">${statusChange(difference) || labelOf(difference.kind)}</span>${link}</summary>${changeTable(difference.changes, heads)}</details>\n`;
  };
  const lineItem = ({ kind, place, counts, cause, why, differences }: SummaryLine): Content =>
    markup`<details class="fix"><summary><b>${place}</b> <span class="tag ${kind}">${counts}</span> ${withCode(cause)}${cause && why && ' '}${why}</summary>
<div class="body">${differences.map(testItem)}</div></details>\n`;

  return markup`<section id="baseline-changes"><h2>${BASE_CHANGES_TITLE}</h2><p>${changes.intro}</p>${changes.lines.map(lineItem)}
${changes.notes.map((note) => markup`<p class="warn">${note}</p>`)}${changes.standing && markup`<p>${changes.standing}</p>`}</section>`;
}
