import type { Difference, TextChange } from '../../comparer/differences.js';
import { uriEscape } from '../../support/encodings.js';
import { groupBy, plural } from '../../support/values.js';
import type { FailingTest, SessionReport } from '../../verdict/report.js';
import { changeLabel, foldedNote, nameOf, statusChange, unfolded } from '../findings.js';
import { segmentsOf } from '../word-diff.js';
import { baselineNote, rulesIntro, testCounts } from '../words.js';
import { markup, type Content } from './markup.js';

/** Differences that start open. The browser lays out nothing inside the closed ones. */
const OPEN_AT_FIRST = 10;
const FEW_CHANGES = 20;

export const fileLink = (text: string, path: string | undefined): Content =>
  path && markup` · <a href="./${path.split('/').map(uriEscape).join('/')}">${text}</a>`;

function changeRow(change: TextChange): Content {
  const side = (own: 'removed' | 'added'): Content =>
    segmentsOf(change).map(({ kind, text }) => {
      if (kind !== own) return kind === 'same' && text;
      return own === 'removed' ? markup`<del>${text}</del>` : markup`<ins>${text}</ins>`;
    });
  return markup`<tr><th scope="row">${changeLabel(change)}</th> <td>${side('removed')}</td> <td>${side('added')}</td></tr>\n`;
}

function requestList(test: FailingTest | undefined): Content {
  if (!test || test.requestCount === 0) return undefined;
  const { requests, requestCount } = test;
  const more = requestCount > requests.length && `, the first ${requests.length} shown`;
  return markup`<p class="muted">${plural(requestCount, 'request')}${more}</p>
<ol class="requests">${requests.map((request) => markup`<li>${request}</li>`)}</ol>`;
}

function differenceBlock(
  difference: Difference,
  folded: Difference[],
  test: FailingTest | undefined,
  index: number,
): Content {
  const { id, kind, changes } = difference;
  const note = [statusChange(difference), foldedNote(folded), kind === 'drift' && plural(changes.length, 'change')]
    .filter(Boolean)
    .join(', ');
  const table = markup`<table class="diff"><thead><tr><th>Part</th><th>Expected</th><th>Actual</th></tr></thead>
<tbody>${changes.map(changeRow)}</tbody></table>`;
  const isOpen = index < OPEN_AT_FIRST && changes.length <= FEW_CHANGES;
  return markup`<details class="difference" data-kind="${kind}" data-id="${id}"${isOpen && ' open'}>
<summary><span class="tag ${kind}">${kind}</span> <b>${nameOf(difference)}</b> <span class="muted">${note}</span></summary>
${changes.length > 0 ? table : markup`<p class="muted">${id}</p>`}${requestList(test)}</details>\n`;
}

function otherFailures(tests: FailingTest[]): Content {
  const block = (test: FailingTest): Content =>
    markup`<p><span class="tag">${test.result}</span> <b>${nameOf(test)}</b> ${test.message}</p>${requestList(test)}`;
  return (
    tests.length > 0 &&
    markup`<details><summary>${plural(tests.length, 'other test')} did not pass</summary>${tests.map(block)}</details>`
  );
}

export function sessionBlock(session: SessionReport): Content {
  const { name, url, suggestedRules: rules } = session;
  const folded = groupBy(session.differences, ({ foldedUnder }) => foldedUnder ?? '');
  const failing = new Map(session.failingTests.map((test) => [test.id, test]));
  const different = new Set(session.differences.map(({ id }) => id));
  const links = [
    /^https?:\/\//.test(url) && markup` · <a href="${url}" rel="noreferrer">open in Inferno</a>`,
    fileLink('actual results', session.actualFile),
    fileLink('CSV', session.csvFile),
    fileLink('proposed expected file', session.proposedFile),
  ];
  return markup`<h3>Session ${name}</h3>
<p>It ${baselineNote(session)}.<br><span class="muted">Test results: ${testCounts([session])}${links}</span></p>
${rules.length > 0 && markup`<p>${rulesIntro(session)}</p><pre>${rules.join('\n')}</pre>`}
${unfolded(session).map((difference, index) => differenceBlock(difference, folded.get(difference.id) ?? [], failing.get(difference.id), index))}
${otherFailures(session.failingTests.filter(({ id }) => !different.has(id)))}`;
}
