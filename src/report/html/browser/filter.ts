// Shows the results that fit the filters, and opens the way to them.
import type { Filters } from './address.js';
import { all, ancestorsOf } from './dom.js';
import { isTestNumber, isUnder } from './test-numbers.js';

interface Row {
  readonly element: HTMLElement;
  readonly ancestors: HTMLElement[];
  text?: string;
}

const rows = all('.row').map((element): Row => ({ element, ancestors: ancestorsOf(element, '.group, section') }));
const groups = all<HTMLDetailsElement>('.group');
/** While a filter holds all groups open: those that were open before. */
let openBefore: Set<HTMLElement> | undefined;

function textOf(row: Row): string {
  const { element, ancestors } = row;
  const names = ancestors.map(({ dataset }) => dataset.name);
  return (row.text ??= [...names, element.dataset.id, element.textContent].join(' ').toLowerCase());
}

/** A number that no test has, such as a version, is searched for as text. */
function matcherFor(word: string): (row: Row) => boolean {
  const hasNumber = ({ element }: Row): boolean => isUnder(element.dataset.test ?? '', word);
  return isTestNumber(word) && rows.some(hasNumber) ? hasNumber : (row) => textOf(row).includes(word);
}

function openGroups(isNarrowed: boolean): void {
  if (isNarrowed) openBefore ??= new Set(groups.filter(({ open }) => open));
  if (openBefore) for (const group of groups) group.open = isNarrowed || openBefore.has(group);
  if (!isNarrowed) openBefore = undefined;
}

/** The target of a link shows whatever the filters say. Gives how many rows show, and how many there are. */
export function applyFilters({ search, hidden, requiredOnly }: Filters, target?: HTMLElement): [number, number] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const matchers = words.map(matcherFor);
  const isLeftOut = (element: HTMLElement): boolean => requiredOnly && 'optional' in element.dataset;
  const fits = (row: Row): boolean =>
    !isLeftOut(row.element) &&
    !hidden.includes(row.element.dataset.kind ?? '') &&
    matchers.every((match) => match(row));
  const isTargeted = ({ element }: Row): boolean => Boolean(target?.contains(element));

  const shown = new Set(rows.filter((row) => fits(row) || isTargeted(row)));
  const used = new Set([...shown].flatMap(({ ancestors }) => ancestors));
  const isNarrowed = words.length > 0 || hidden.length > 0;
  for (const row of rows) if (row.element.hidden === shown.has(row)) row.element.hidden = !shown.has(row);
  for (const group of groups) group.hidden = (isNarrowed || requiredOnly) && !used.has(group);
  for (const cause of all('#to-fix [data-optional]')) cause.hidden = isLeftOut(cause) && cause !== target;
  for (const section of all('section[data-name]')) {
    const isNamed = words.length > 0 && words.every((word) => section.dataset.name?.toLowerCase().includes(word));
    section.hidden = isNarrowed && !used.has(section) && !isNamed && section !== target;
  }
  openGroups(isNarrowed);
  return [shown.size, rows.length];
}
