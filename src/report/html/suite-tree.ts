import { unfolded } from '../../comparer/change-groups.js';
import type { Difference, TextChange } from '../../comparer/differences.js';
import { isWorse } from '../../comparer/kinds.js';
import { segmentsOf } from '../../comparer/word-diff.js';
import { STATUS_ORDER } from '../../inferno/types.js';
import { countBy, groupBy } from '../../support/lists.js';
import { isRequiredIn, lineageIn, type FailingTest, type SessionReport } from '../../verdict/report.js';
import { changeLabel, nameOf, statusChange } from '../change-words.js';
import { countKinds, labelOf, tally } from '../counts.js';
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

/** What the filters know a row by: the kind of its difference, and a test's status. Its tag shows the first. */
export const filterKeysOf = ({ difference, status, isGroup }: Entry): string[] =>
  [difference?.kind, isGroup ? undefined : status].filter((key) => key !== undefined);

function changeRow(change: TextChange, before: string, after: string): Content {
  const side = (own: 'removed' | 'added'): Content =>
    segmentsOf(change).map(({ kind, text }) => {
      if (kind !== own) return kind === 'same' && text;
      return own === 'removed' ? markup`<del>${text}</del>` : markup`<ins>${text}</ins>`;
    });
  return markup`<tr><th scope="row">${changeLabel(change)}</th> <td data-side="${before}">${side('removed')}</td> <td data-side="${after}">${side('added')}</td></tr>\n`;
}

export const changeTable = (
  changes: readonly TextChange[],
  [before, after]: readonly [string, string] = ['Expected', 'Actual'],
): Content =>
  changes.length > 0 &&
  markup`<table class="diff"><thead><tr><th>Part</th><th>${before}</th><th>${after}</th></tr></thead>
<tbody>${changes.map((change) => changeRow(change, before, after))}</tbody></table>`;

const newsOf = (difference: Difference | undefined): Content =>
  difference?.whatIsNew?.map((text) => markup`<p class="message"><b>New:</b> ${text}</p>`);

function purposeOf({ difference, requirements = [] }: Entry, texts: ReadonlyMap<string, string>): Content {
  const verified = difference?.requirements ?? requirements.map((id) => ({ id, text: texts.get(id) }));
  const items = verified.map(({ id, text }) => markup`<li><code>${id}</code> ${text && fromMarkdown(text)}</li>`);
  return [
    difference?.description && markup`<h4>What it checks</h4>${fromMarkdown(difference.description)}`,
    items.length > 0 && markup`<h4>Requirements that it verifies</h4>${mayRepeat(markup`<ul>${items}</ul>`)}`,
  ];
}

/** What the rows and groups of one session share. */
interface Tree {
  readonly entries: ReadonlyMap<string, Entry>;
  readonly children: ReadonlyMap<string, Entry[]>;
  readonly requirementTexts: ReadonlyMap<string, string>;
  readonly openAtFirst: ReadonlySet<Difference>;
  readonly isRequired: (id: string) => boolean;
  /** The attributes by which a link finds it. */
  readonly anchorOf: (entry: Entry) => Content;
}

function rowLine(entry: Entry, { entries }: Tree): Content {
  const { name, status, optional, difference } = entry;
  const source = entries.get(difference?.followsFrom ?? '');
  const notes = [
    difference && (statusChange(difference) || status),
    source && `follows from ${source.shortId || source.id}`,
    difference?.isNoise && 'noise',
    optional && 'optional',
  ];
  const [key = ''] = filterKeysOf(entry);
  const tag = markup`<span class="tag ${key}">${labelOf(key)}</span>`;
  return markup`${tag} ${difference ? markup`<b>${name}</b>` : name} <span class="muted">${notes.filter(Boolean).join(', ')}</span>`;
}

function rowBody(entry: Entry, { requirementTexts }: Tree): Content {
  const { difference, failing } = entry;
  const tableHasMessage = difference?.changes.some(({ part }) => part === 'result_message');
  return [
    !tableHasMessage && failing?.message && markup`<p class="message">${failing.message}</p>`,
    newsOf(difference),
    changeTable(difference?.changes ?? []),
    resourceBlock(failing),
    requestList(failing),
    purposeOf(entry, requirementTexts),
  ];
}

function row(entry: Entry, tree: Tree): Content {
  const { id, difference, failing, requirements } = entry;
  const attributes = markup`class="row${difference && ' difference'}" ${tree.anchorOf(entry)} data-kind="${filterKeysOf(entry).join(' ')}" data-id="${id}"${!tree.isRequired(id) && ' data-optional'}`;
  const hasBody = difference ?? failing ?? requirements?.length;
  if (!hasBody) return markup`<div ${attributes}>${rowLine(entry, tree)}</div>\n`;
  const isOpen = difference && tree.openAtFirst.has(difference);
  return markup`<details ${attributes}${isOpen && ' open'}><summary>${rowLine(entry, tree)}</summary>
<div class="body">${rowBody(entry, tree)}</div></details>\n`;
}

const withDescendants = (entry: Entry, tree: Tree): Entry[] => [
  entry,
  ...(tree.children.get(entry.id) ?? []).flatMap((child) => withDescendants(child, tree)),
];

const differencesUnder = (entry: Entry, tree: Tree): Difference[] =>
  withDescendants(entry, tree).flatMap(({ difference }) => difference ?? []);

function statusCounts(group: Entry, tree: Tree): string {
  const tests = withDescendants(group, tree).filter(({ isGroup, status }) => !isGroup && status);
  const counts = countBy(tests, ({ status = '' }) => status);
  return tally(counts, STATUS_ORDER);
}

/** A group with what is in it, or else a row. */
function branch(entry: Entry, tree: Tree, isOnlyChild: boolean): Content {
  const children = tree.children.get(entry.id);
  if (!children) return filterKeysOf(entry).length > 0 && row(entry, tree);
  const differences = differencesUnder(entry, tree);
  const hasChanges = differences.length > 0;
  const mark =
    hasChanges && markup` <span class="tag${differences.some(isWorse) && ' bad'}">${countKinds(differences)}</span>`;
  return markup`<details class="group" ${!entry.difference && tree.anchorOf(entry)} data-name="${entry.name}"${(isOnlyChild || hasChanges) && ' open'}>
<summary><b>${entry.name}</b>${mark} <span class="muted">${statusCounts(entry, tree)}${entry.optional && '; optional'}</span></summary>
${entry.difference && row(entry, tree)}${branches(children, tree, hasChanges)}</details>\n`;
}

/** Beside a change, many groups without one are folded into a single line. */
function branches(siblings: Entry[], tree: Tree, hasChanges: boolean): Content {
  const render = (some: Entry[]): Content => some.map((child) => branch(child, tree, siblings.length === 1));
  const unchanged = siblings.filter(
    (child) => tree.children.has(child.id) && differencesUnder(child, tree).length === 0,
  );
  if (!hasChanges || unchanged.length <= FEW_GROUPS) return render(siblings);
  return markup`${render(siblings.filter((child) => !unchanged.includes(child)))}<details class="group" data-name="">
<summary>${unchanged.length} groups with no change</summary>${render(unchanged)}</details>\n`;
}

export function suiteTree(session: SessionReport, addressOf: AddressOf): Content {
  const entries = entriesIn(session);
  const lineage = lineageIn(session);
  const brief = unfolded(session).filter(({ followsFrom, changes }) => !followsFrom && changes.length <= FEW_CHANGES);
  const tree: Tree = {
    entries,
    children: groupBy(entries.values(), ({ id }) => lineage.parentAmong(id, entries)),
    requirementTexts: new Map(session.requirementTexts?.map(({ id, text }) => [id, text])),
    openAtFirst: new Set(brief.slice(0, OPEN_AT_FIRST)),
    isRequired: isRequiredIn(session),
    anchorOf: (entry) => markup`id="${addressOf(entry, session)}" data-test="${entry.shortId}"`,
  };
  return tree.children.get('')?.map((root) => branch(root, tree, true));
}
