import type { Difference, TextChange } from '../../comparer/differences.js';
import { isWorse } from '../../comparer/kinds.js';
import { STATUS_ORDER } from '../../inferno/types.js';
import { groupBy } from '../../support/values.js';
import { isRequiredIn, lineageIn, type FailingTest, type SessionReport } from '../../verdict/report.js';
import { changeLabel, nameOf, statusChange, unfolded } from '../../comparer/findings.js';
import { countKinds, labelOf } from '../leads.js';
import { segmentsOf } from '../../comparer/word-diff.js';
import { tally } from '../words.js';
import type { AddressOf } from './addresses.js';
import { requestList } from './exchange.js';
import { fromMarkdown } from './from-markdown.js';
import { markup, type Content } from './markup.js';
import { mayRepeat } from './repeats.js';
import { resourceBlock } from './resource.js';

/** Differences that start open. The browser lays out nothing inside the closed ones. */
const OPEN_AT_FIRST = 10;
const FEW_CHANGES = 20;
const FEW_GROUPS = 5;

interface Entry {
  id: string;
  shortId: string;
  name: string;
  requirements?: readonly string[];
  status?: string;
  optional?: boolean;
  isGroup?: boolean;
  difference?: Difference;
  failing?: FailingTest;
}

/** Missing results, and reports of the first release, are known only by their differences and failures. */
export function entriesIn({ results = [], differences, failingTests }: SessionReport): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  const add = (named: Pick<Difference, 'id' | 'shortId' | 'title'>, more: Partial<Entry>): void => {
    entries.set(named.id, {
      id: named.id,
      shortId: named.shortId,
      name: nameOf(named),
      ...entries.get(named.id),
      ...more,
    });
  };
  for (const listed of results)
    add(listed, {
      status: listed.result,
      optional: listed.optional,
      isGroup: listed.isGroup,
      requirements: listed.requirements,
    });
  for (const difference of differences) add(difference, difference.foldedUnder ? { isGroup: true } : { difference });
  for (const failing of failingTests) add(failing, { failing, status: failing.result });
  return entries;
}

/** What the filters know a row by: the kind of its difference, else its status. */
export const filterKeyOf = ({ difference, status, isGroup }: Entry): string | undefined =>
  difference?.kind ?? (isGroup ? undefined : status);

function changeRow(change: TextChange): Content {
  const side = (own: 'removed' | 'added'): Content =>
    segmentsOf(change).map(({ kind, text }) => {
      if (kind !== own) return kind === 'same' && text;
      return own === 'removed' ? markup`<del>${text}</del>` : markup`<ins>${text}</ins>`;
    });
  return markup`<tr><th scope="row">${changeLabel(change)}</th> <td>${side('removed')}</td> <td>${side('added')}</td></tr>\n`;
}

export const changeTable = (changes: readonly TextChange[]): Content =>
  changes.length > 0 &&
  markup`<table class="diff"><thead><tr><th>Part</th><th>Expected</th><th>Actual</th></tr></thead>
<tbody>${changes.map(changeRow)}</tbody></table>`;

const newsOf = (difference: Difference | undefined): Content =>
  difference?.whatIsNew?.map((text) => markup`<p class="message"><b>New:</b> ${text}</p>`);

function purposeOf({ difference, requirements = [] }: Entry, texts: ReadonlyMap<string, string>): Content {
  const verified = difference?.requirements ?? requirements.map((id) => ({ id, text: texts.get(id) }));
  const items = verified.map(({ id, text }) => markup`<li><code>${id}</code>${text && fromMarkdown(text)}</li>`);
  return [
    difference?.description && markup`<h4>What it checks</h4>${fromMarkdown(difference.description)}`,
    items.length > 0 && markup`<h4>Requirements that it verifies</h4>${mayRepeat(markup`<ul>${items}</ul>`)}`,
  ];
}

export function suiteTree(session: SessionReport, addressOf: AddressOf): Content {
  const requirementTexts = new Map(session.requirementTexts?.map(({ id, text }) => [id, text]));
  const addressed = (entry: Entry): Content => markup`id="${addressOf(entry, session)}" data-test="${entry.shortId}"`;
  const entries = entriesIn(session);
  const [lineage, isRequired] = [lineageIn(session), isRequiredIn(session)];
  const children = groupBy(entries.values(), ({ id }) => lineage.parentAmong(id, entries));
  const under = (entry: Entry): Entry[] => [entry, ...(children.get(entry.id) ?? []).flatMap(under)];
  const opened = new Set(
    unfolded(session)
      .filter(({ followsFrom, changes }) => !followsFrom && changes.length <= FEW_CHANGES)
      .slice(0, OPEN_AT_FIRST),
  );

  const row = (entry: Entry): Content => {
    const { id, name, status, optional, difference, failing } = entry;
    const cause = entries.get(difference?.followsFrom ?? '');
    const notes = [
      difference && (statusChange(difference) || status),
      cause && `follows from ${cause.name.replace(/ .*/s, '')}`,
      difference?.isNoise && 'noise',
      optional && 'optional',
    ];
    const line = markup`<span class="tag ${filterKeyOf(entry)}">${labelOf(filterKeyOf(entry) ?? '')}</span> ${difference ? markup`<b>${name}</b>` : name} <span class="muted">${notes.filter(Boolean).join(', ')}</span>`;
    const attributes = markup`class="row${difference && ' difference'}" ${addressed(entry)} data-kind="${filterKeyOf(entry)}" data-id="${id}"${!isRequired(id) && ' data-optional'}`;
    if (!difference && !failing && !entry.requirements?.length) return markup`<div ${attributes}>${line}</div>\n`;

    const isInTable = difference?.changes.some(({ part }) => part === 'result_message');
    return markup`<details ${attributes}${difference && opened.has(difference) && ' open'}><summary>${line}</summary>
<div class="body">${!isInTable && failing?.message && markup`<p class="message">${failing.message}</p>`}${newsOf(difference)}${changeTable(difference?.changes ?? [])}${resourceBlock(failing)}${requestList(failing)}${purposeOf(entry, requirementTexts)}</div></details>\n`;
  };

  const branch = (entry: Entry, isAlone: boolean): Content => {
    const inner = children.get(entry.id);
    if (!inner) return filterKeyOf(entry) && row(entry);
    const all = under(entry);
    const changed = all.flatMap(({ difference }) => difference ?? []);
    const statuses = groupBy(
      all.filter(({ isGroup, status }) => !isGroup && status),
      ({ status = '' }) => status,
    );
    const counts = tally(new Map([...statuses].map(([status, alike]) => [status, alike.length])), STATUS_ORDER);
    const mark =
      changed.length > 0 && markup` <span class="tag${changed.some(isWorse) && ' bad'}">${countKinds(changed)}</span>`;
    return markup`<details class="group" ${!entry.difference && addressed(entry)} data-name="${entry.name}"${(isAlone || changed.length > 0) && ' open'}>
<summary><b>${entry.name}</b>${mark} <span class="muted">${counts}${entry.optional && '; optional'}</span></summary>
${entry.difference && row(entry)}${branches(inner, changed.length > 0)}</details>\n`;
  };

  /** Beside a change, many groups without one step back behind a single line. */
  const branches = (inner: Entry[], hasChanges: boolean): Content => {
    const quiet = inner.filter((child) => children.has(child.id) && !under(child).some(({ difference }) => difference));
    const render = (some: Entry[]): Content => some.map((child) => branch(child, inner.length === 1));
    if (!hasChanges || quiet.length <= FEW_GROUPS) return render(inner);
    return markup`${render(inner.filter((child) => !quiet.includes(child)))}<details class="group" data-name="">
<summary>${quiet.length} groups with no change</summary>${render(quiet)}</details>\n`;
  };
  const roots = children.get('') ?? [];
  return roots.map((root) => branch(root, true));
}
