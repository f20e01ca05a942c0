import type { Proof } from '../../diagnosis/causes/need.js';
import { isRequiredIn, totalOf, type Report } from '../../verdict/report.js';
import { nameOf } from '../change-words.js';
import type { Links } from '../links.js';
import { renderWorkOrder } from '../markdown/work-order.js';
import { faultyExchangeOf, ownerOf, shownDifferences } from '../shown.js';
import { commandsForCause, introTo } from '../summary/fix-command.js';
import {
  DATA_RECIPE,
  exampleOf,
  FIRST_FEW,
  heldBack,
  inBrief,
  kindOfFix,
  resultsByShortId,
  sumOf,
  TO_FIX_TITLE,
  wantsUsCoreData,
  type Fix,
  type Occurrence,
} from '../summary/to-fix.js';
import { causeAddress, linkTo, type AddressOf } from './addresses.js';
import { exchangeBlock } from './exchange.js';
import { bodyText, markup, withCode, type Content } from './markup.js';
import { resourceBlock } from './resource.js';

/** A bar for how the required tests stand now, and one for each of the first causes, as if it were fixed too. */
function picture(fixes: readonly Fix[], { scripts }: Report): Content {
  const scores = scripts.flatMap(({ sessions }) => sessions).map(({ score, toFix }) => toFix && score);
  const { passed, total } = totalOf(scores, 'required');
  const first = fixes.slice(0, FIRST_FEW).filter(({ required }) => required > 0);
  const share = (count: number): string => `${((100 * count) / total).toFixed(1)}%`;
  const bar = (label: string, fixed: readonly Fix[]): Content => {
    const reached = passed + sumOf(fixed).required;
    return markup`<tr><th scope="row">${label}</th><td><svg aria-hidden="true"><rect class="all" width="100%" height="100%"/><rect class="gain" width="${share(reached)}" height="100%"/><rect class="now" width="${share(passed)}" height="100%"/></svg></td><td>${reached} of ${total}</td></tr>\n`;
  };
  const later = first.map((_, index) =>
    bar(index === 0 ? 'After fix 1' : `After 1 to ${index + 1}`, first.slice(0, index + 1)),
  );
  return (
    first.length > 0 &&
    markup`<table class="gains"><caption>Required tests that could pass, if nothing else holds them back</caption>${bar('Now', [])}${later}</table>`
  );
}

const table = (heads: string[], rows: Content[][]): Content =>
  rows.length > 0 &&
  markup`<table class="elements"><thead><tr>${heads.map((head) => markup`<th>${head}</th>`)}</tr></thead><tbody>${rows.map(([place, text]) => markup`<tr><th scope="row">${place}</th><td>${text}</td></tr>\n`)}</tbody></table>`;

const dataAdvice = ({ manual }: Links): Content =>
  markup`<p>If your server has no test data yet, see the recipe ${manual ? markup`<a href="${manual}/${DATA_RECIPE.path}">${DATA_RECIPE.title}</a>` : `"${DATA_RECIPE.title}" in the manual`}.</p>`;

interface Page {
  readonly report: Report;
  readonly links: Links;
  readonly addressOf: AddressOf;
}

function testList({ session, script, tests }: Occurrence, { report, addressOf }: Page): Content {
  const [listed, isRequired] = [resultsByShortId(session), isRequiredIn(session)];
  const items = tests
    .flatMap((id) => listed.get(id) ?? [])
    .map((test) => {
      const isOptional = !isRequired(test.id);
      return markup`<li${isOptional && ' data-optional'}><a href="${linkTo(addressOf(test, session))}">${nameOf(test)}</a> <span class="muted">${test.result}${isOptional && ', optional'}</span></li>`;
    });
  return markup`<h4>Its tests${ownerOf(session, script, report)}</h4><ul>${items}</ul>`;
}

function proofBlock({ requests, expected }: Proof): Content {
  const captions = ['This request shows the fault', 'Compare it with this one'];
  const sides = requests.map(
    (exchange, index) => markup`<div><h4>${captions[index]}</h4>${exchangeBlock(exchange, true)}</div>`,
  );
  return markup`<p><b>What should come back:</b> ${expected}</p><div class="proof">${sides}</div>`;
}

function evidenceBlock(fix: Fix): Content {
  const [test, hasTable] = [exampleOf(fix), fix.missing !== undefined];
  const exchange = test && faultyExchangeOf(test);
  return [
    !hasTable && test && markup`<h4>What ${test.shortId} says</h4><p class="message">${test.message}</p>`,
    resourceBlock(test),
    fix.proof ? proofBlock(fix.proof) : exchange && exchangeBlock(exchange, !hasTable && !test.resource),
  ];
}

function fixItem(fix: Fix, index: number, page: Page): Content {
  const { report, links, addressOf } = page;
  const { session, title, missing = [], details = [] } = fix;
  const listed = resultsByShortId(session);
  const linkToTest = (id: string, text: string): Content => {
    const test = listed.get(id);
    return test ? markup`<a href="${linkTo(addressOf(test, session))}">${text}</a>` : text;
  };
  const { quick } = commandsForCause(fix, report, links.cli);
  const body = [
    markup`<pre class="work-order" hidden>${bodyText(renderWorkOrder(fix, report, links.cli))}</pre>`,
    table(
      ['Profile', 'Missing elements'],
      missing.map(({ profile, test, elements }) => [linkToTest(test, profile), elements.join(', ')]),
    ),
    table(
      ['Test', 'Detail'],
      details.map(({ test, place, text }) => [`${test} ${place}`, withCode(text)]),
    ),
    evidenceBlock(fix),
    wantsUsCoreData(fix) && dataAdvice(links),
    markup`<p class="muted">${introTo([quick], 'it')}</p><pre class="command" tabindex="0">${quick}</pre>`,
    fix.occurrences.map((occurrence) => testList(occurrence, page)),
  ];
  const tags = [heldBack(fix), kindOfFix(fix)].map((tag) => tag && markup` <span class="tag">${tag}</span>`);
  return markup`<details class="fix" id="${causeAddress(fix)}"${fix.required === 0 && ' data-optional'}><summary><b>${index + 1}.</b> ${withCode(title)}${tags}</summary>
<div class="body">${body}</div></details>\n`;
}

/** It starts closed beside a difference, which is the news. */
export function toFixBlock(fixes: readonly Fix[], report: Report, links: Links, addressOf: AddressOf): Content {
  const items = fixes.map((fix, index) => fixItem(fix, index, { report, links, addressOf }));
  const rest = items.slice(FIRST_FEW);
  return (
    fixes.length > 0 &&
    markup`<details id="to-fix"${shownDifferences(report).length === 0 && ' open'}><summary><h2>${TO_FIX_TITLE}</h2> <span class="muted">${inBrief(fixes)}</span></summary>
${picture(fixes, report)}
${items.slice(0, FIRST_FEW)}${rest.length > 0 && markup`<details class="rest"><summary class="muted">The others: ${inBrief(fixes.slice(FIRST_FEW))}</summary>${rest}</details>`}</details>`
  );
}
