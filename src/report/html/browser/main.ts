// The script of report.html. Each control changes the address, and the page follows that.
import { formatAddress, parseAddress, type Address, type Filters } from './address.js';
import { addCopyButtons } from './copy.js';
import { all, ancestorsOf } from './dom.js';
import { enableDownloads } from './download.js';
import { applyFilters } from './filter.js';
import { rememberPlace, restorePlace } from './place.js';
import { fillRepeats } from './repeats.js';
import { markMatches } from './search.js';
import { isSameNumber } from './test-numbers.js';

const byId = (id: string): HTMLElement => document.getElementById(id) ?? document.createElement('div');
const [bar, search, required] = [
  byId('filters'),
  byId('search') as HTMLInputElement,
  byId('required') as HTMLInputElement,
];
const boxes = all<HTMLInputElement>('#filters input[name=kind]');

const filtersInControls = (): Filters => ({
  search: search.value,
  hidden: boxes.filter(({ checked }) => !checked).map(({ value }) => value),
  requiredOnly: required.checked,
});

/** A test's number alone means the first test that has it, and `cause-3` the third cause. */
function find(target: string): HTMLElement | undefined {
  const [, place] = /^cause-(\d+)$/.exec(target) ?? [];
  if (place) return all('#to-fix .fix')[Number(place) - 1];
  const isTarget = ({ id, dataset }: HTMLElement): boolean =>
    isSameNumber(target.includes('/') ? id : (dataset.test ?? ''), target);
  return target === '' ? undefined : (document.getElementById(target) ?? all('[data-test]').find(isTarget));
}

/** Only the resource's own box scrolls. */
function centreMarks(root: ParentNode): void {
  for (const mark of all('.resource mark', root)) {
    const box = mark.parentElement;
    if (box?.clientHeight) box.scrollTop = mark.offsetTop - box.clientHeight / 3;
  }
}

/** Far down the page, nothing else says which script and session a test is in. */
function sayWhere(target: HTMLElement): void {
  const [session, script] = ancestorsOf(target, '.session, section').map(({ dataset }) => dataset.name);
  const line = target.querySelector(':scope > summary') ?? target;
  if (script && line instanceof HTMLElement) line.dataset.where = `In ${script}, session ${session ?? ''}`;
}

function reveal(target: HTMLElement): void {
  for (const element of [target, ...ancestorsOf(target, 'details')])
    if (element instanceof HTMLDetailsElement) element.open = true;
  fillRepeats();

  const covered = getComputedStyle(bar).position === 'sticky' ? bar.offsetHeight : 0;
  document.documentElement.style.scrollPaddingTop = `${covered + 8}px`;
  centreMarks(target);
  target.scrollIntoView();
  target.querySelector<HTMLElement>(':scope > summary')?.focus({ preventScroll: true });
}

/** Applies an address's filters, and gives its target. */
function show(address: Address): HTMLElement | undefined {
  if (search.value !== address.search) search.value = address.search;
  for (const box of boxes) box.checked = !address.hidden.includes(box.value);
  required.checked = address.requiredOnly;

  const target = find(address.target);
  const { shown, total, byKey } = applyFilters(address, target);
  byId('shown').textContent = `${shown} of ${total} results`;
  byId('not-found').textContent = address.target && !target ? `This report has no ${address.target}` : '';
  byId('no-results').hidden = shown > 0 || total === 0;
  for (const box of boxes)
    for (const count of all('.count', box.parentElement ?? box)) count.textContent = `${byKey.get(box.value) ?? 0}`;
  for (const element of all('.target')) element.classList.remove('target');
  target?.classList.add('target');
  if (target) sayWhere(target);
  markMatches(address.search);
  return target;
}

function go(address: Address, how: 'pushState' | 'replaceState' = 'pushState'): void {
  const fragment = formatAddress(address);
  if (how === 'pushState') rememberPlace();
  try {
    if (fragment !== (location.hash || '#')) history[how](null, '', fragment);
  } catch {
    // The page still follows the address.
  }
  const target = show(address);
  if (target) reveal(target);
}

bar.addEventListener('input', (event) => {
  // Back undoes a whole search, not one letter of it.
  const before = parseAddress(location.hash);
  const isTyping = event.target === search && before.search !== '' && before.target === '';
  go({ ...filtersInControls(), target: '' }, isTyping ? 'replaceState' : 'pushState');
});

document.addEventListener('click', (event) => {
  const link = event.target instanceof Element ? event.target.closest('a[href^="#"]') : null;
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const address = parseAddress(link.getAttribute('href') ?? '');
  go(address.target ? { ...filtersInControls(), target: address.target } : address);
});

document.addEventListener('keydown', (event) => {
  if (event.key === 'Escape' && search.value !== '') go({ ...filtersInControls(), search: '', target: '' });
  if (event.key !== '/' || event.target === search) return;
  event.preventDefault();
  search.focus();
});

/** After Back or a reload it returns to where the reader was. A new address shows its target, or else the filters. */
function followAddress(): void {
  const target = show(parseAddress(location.hash));
  if (restorePlace()) return;
  if (target) reveal(target);
  else if (location.hash.length > 1) bar.scrollIntoView();
}

let pending: number | undefined;
/** Once the reader has paused. */
function afterMove(): void {
  clearTimeout(pending);
  pending = setTimeout(() => {
    rememberPlace();
    markMatches(search.value);
  }, 150);
}

document.addEventListener(
  'toggle',
  ({ target }) => {
    fillRepeats();
    if (target instanceof HTMLDetailsElement && target.open && !target.matches('.group')) centreMarks(target);
    afterMove();
  },
  { capture: true },
);

// The browser would scroll before the groups have opened again.
history.scrollRestoration = 'manual';
addEventListener('scroll', afterMove, { passive: true });
addEventListener('beforeunload', rememberPlace);
addEventListener('hashchange', followAddress);
addEventListener('pageshow', followAddress, { once: true });

fillRepeats();
centreMarks(document);
addCopyButtons();
enableDownloads();
