// Shows the results that fit the filters, and opens the way to them.
import type { Filters } from './address.js';
import { all, ancestorsOf } from './dom.js';
import { wholeTextOf } from './repeats.js';
import { placesOf, wordsOf } from './search.js';
import { isTestNumber, isUnder } from './test-numbers.js';

interface Row {
  readonly element: HTMLElement;
  readonly ancestors: HTMLElement[];
  /** The kind of its difference, and its status. */
  readonly keys: string[];
  text?: string;
}

const rows = all('.row').map((element): Row => ({
  element,
  ancestors: ancestorsOf(element, '.group, .session, section'),
  keys: element.dataset.kind?.split(' ') ?? [],
}));
const groups = all<HTMLDetailsElement>('.group');
/** While a filter holds all groups open: those that were open before. */
let openBefore: Set<HTMLElement> | undefined;

function textOf(row: Row): string {
  const { element, ancestors } = row;
  const names = ancestors.map(({ dataset }) => dataset.name);
  return (row.text ??= [...names, element.dataset.id, wholeTextOf(element)].join(' ').toLowerCase());
}

/** A number that no test has, such as a version, is searched for as text. */
function matcherFor(word: string): (row: Row) => boolean {
  const hasNumber = ({ element }: Row): boolean => isUnder(element.dataset.test ?? '', word);
  return isTestNumber(word) && rows.some(hasNumber) ? hasNumber : (row) => placesOf(word, textOf(row)).length > 0;
}

function openGroups(isNarrowed: boolean): void {
  if (isNarrowed) openBefore ??= new Set(groups.filter(({ open }) => open));
  if (openBefore) for (const group of groups) group.open = isNarrowed || openBefore.has(group);
  if (!isNarrowed) openBefore = undefined;
}

interface Counts {
  readonly shown: number;
  readonly total: number;
  /** By status and by kind of difference: how many rows fit the search, whether or not that box is ticked. */
  readonly byKey: ReadonlyMap<string, number>;
}

/** The target of a link shows whatever the filters say. */
export function applyFilters({ search, hidden, requiredOnly }: Filters, target?: HTMLElement): Counts {
  const words = wordsOf(search);
  const matchers = words.map(matcherFor);
  const isLeftOut = (element: HTMLElement): boolean => requiredOnly && 'optional' in element.dataset;
  const found = new Set(rows.filter((row) => !isLeftOut(row.element) && matchers.every((match) => match(row))));
  const fits = (row: Row): boolean => found.has(row) && !row.keys.some((key) => hidden.includes(key));
  const isTargeted = ({ element }: Row): boolean => Boolean(target?.contains(element));

  const shown = new Set(rows.filter((row) => fits(row) || isTargeted(row)));
  const used = new Set([...shown].flatMap(({ ancestors }) => ancestors));
  const isNarrowed = words.length > 0 || hidden.length > 0;
  for (const row of rows) if (row.element.hidden === shown.has(row)) row.element.hidden = !shown.has(row);
  for (const group of groups) group.hidden = (isNarrowed || requiredOnly) && !used.has(group);
  for (const cause of all('#to-fix [data-optional]')) cause.hidden = isLeftOut(cause) && cause !== target;
  for (const section of all('section[data-name]')) {
    // A script's errors are no rows, so no status hides them.
    const errors = all('pre.error', section).map(({ textContent }) => textContent);
    const text = [section.dataset.name, ...errors].join(' ').toLowerCase();
    const fitsItself = words.length + errors.length > 0 && words.every((word) => text.includes(word));
    section.hidden = isNarrowed && !used.has(section) && !fitsItself && section !== target;
  }
  openGroups(isNarrowed);

  const byKey = new Map<string, number>();
  for (const key of [...found].flatMap(({ keys }) => keys)) byKey.set(key, (byKey.get(key) ?? 0) + 1);
  return { shown: shown.size, total: rows.length, byKey };
}
