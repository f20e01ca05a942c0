import { isRequiredIn, type Report, type SessionReport } from '../../verdict/report.js';
import { nameOf } from '../change-words.js';
import type { Links } from '../links.js';
import { shownDifferences } from '../shown.js';
import { commandForCause, introTo } from '../summary/fix-command.js';
import {
  DATA_RECIPE,
  FIRST_FEW,
  heldBack,
  inBrief,
  kindOfFix,
  sumOf,
  TO_FIX_TITLE,
  wantsUsCoreData,
  type Fix,
} from '../summary/to-fix.js';
import { causeAddress, linkTo, type AddressOf } from './addresses.js';
import { exchangeBlock, faultyExchangeOf } from './exchange.js';
import { markup, withCode, type Content } from './markup.js';
import { resourceBlock } from './resource.js';

/** A bar for how the required tests stand now, and one for each of the first causes, as if it were fixed too. */
function picture(fixes: readonly Fix[], { scripts }: Report): Content {
  const scores = scripts
    .flatMap(({ sessions }) => sessions)
    .flatMap(({ score, toFix }) => (score && toFix ? score.required : []));
  const sum = (figure: 'passed' | 'total'): number => scores.reduce((all, score) => all + score[figure], 0);
  const [passed, total] = [sum('passed'), sum('total')];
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

/** What the causes of one session share. */
const testsOf = (session: SessionReport) => ({
  listed: new Map(session.results?.map((test) => [test.shortId || test.id, test])),
  isRequired: isRequiredIn(session),
});

interface Page {
  readonly report: Report;
  readonly links: Links;
  readonly addressOf: AddressOf;
}

function fixItem(
  fix: Fix,
  index: number,
  { listed, isRequired }: ReturnType<typeof testsOf>,
  { report, links, addressOf }: Page,
): Content {
  const { session, title, tests, example, missing = [], details = [] } = fix;
  const item = (id: string): Content => {
    const test = listed.get(id);
    const isOptional = test && !isRequired(test.id);
    return (
      test &&
      markup`<li${isOptional && ' data-optional'}><a href="${linkTo(addressOf(test, session))}">${nameOf(test)}</a> <span class="muted">${test.result}${isOptional && ', optional'}</span></li>`
    );
  };
  const linkToTest = (id: string, text: string): Content => {
    const test = listed.get(id);
    return test ? markup`<a href="${linkTo(addressOf(test, session))}">${text}</a>` : text;
  };
  const shown = session.failingTests.find(({ id }) => id === listed.get(example?.test ?? '')?.id);
  const exchange = shown && faultyExchangeOf(shown);
  const command = commandForCause(fix, report, links.cli);
  const body = [
    table(
      ['Profile', 'Missing elements'],
      missing.map(({ profile, test, elements }) => [linkToTest(test, profile), elements.join(', ')]),
    ),
    table(
      ['Test', 'Detail'],
      details.map(({ test, place, text }) => [`${test} ${place}`, text]),
    ),
    missing.length === 0 && shown && markup`<h4>What ${shown.shortId} says</h4><p class="message">${shown.message}</p>`,
    resourceBlock(shown),
    exchange && exchangeBlock(exchange, missing.length === 0 && !shown.resource),
    wantsUsCoreData(fix) && dataAdvice(links),
    markup`<p class="muted">${introTo([command], 'it')}</p><pre class="command" tabindex="0">${command}</pre>`,
  ];
  const tags = [heldBack(fix), kindOfFix(fix)].map((tag) => tag && markup` <span class="tag">${tag}</span>`);
  return markup`<details class="fix" id="${causeAddress(index)}"${fix.required === 0 && ' data-optional'}><summary><b>${index + 1}.</b> ${withCode(title)}${tags}</summary>
<div class="body">${body}
<h4>Its tests</h4><ul>${tests.map(item)}</ul></div></details>\n`;
}

/** It starts closed beside a difference, which is the news. */
export function toFixBlock(fixes: readonly Fix[], report: Report, links: Links, addressOf: AddressOf): Content {
  const bySession = new Map(
    [...new Set(fixes.map(({ session }) => session))].map((session) => [session, testsOf(session)]),
  );
  const items = fixes.map((fix, index) => {
    const tests = bySession.get(fix.session);
    return tests && fixItem(fix, index, tests, { report, links, addressOf });
  });
  const rest = items.slice(FIRST_FEW);
  return (
    fixes.length > 0 &&
    markup`<details id="to-fix"${shownDifferences(report).length === 0 && ' open'}><summary><h2>${TO_FIX_TITLE}</h2> <span class="muted">${inBrief(fixes)}</span></summary>
${picture(fixes, report)}
${items.slice(0, FIRST_FEW)}${rest.length > 0 && markup`<details class="rest"><summary class="muted">The others: ${inBrief(fixes.slice(FIRST_FEW))}</summary>${rest}</details>`}</details>`
  );
}
