// The script of report.html. The address is its only state: each control changes the address, and the page follows that.
import { formatAddress, parseAddress, type Address, type Filters } from './address.js';
import { addCopyButtons } from './copy.js';
import { all, ancestorsOf } from './dom.js';
import { enableDownloads } from './download.js';
import { applyFilters } from './filter.js';
import { fillRepeats } from './repeats.js';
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

function reveal(target: HTMLElement): void {
  for (const element of [target, ...ancestorsOf(target, 'details')])
    if (element instanceof HTMLDetailsElement) element.open = true;
  fillRepeats();
  target.classList.add('target');
  const covered = getComputedStyle(bar).position === 'sticky' ? bar.offsetHeight : 0;
  document.documentElement.style.scrollPaddingTop = `${covered + 8}px`;
  centreMarks(target);
  target.scrollIntoView();
  target.querySelector<HTMLElement>(':scope > summary')?.focus({ preventScroll: true });
}

function show(address: Address): void {
  if (search.value !== address.search) search.value = address.search;
  for (const box of boxes) box.checked = !address.hidden.includes(box.value);
  required.checked = address.requiredOnly;

  const target = find(address.target);
  const [shown, total] = applyFilters(address, target);
  const notFound = address.target && !target ? `. This report has no ${address.target}` : '';
  byId('shown').textContent = `${shown} of ${total} results${notFound}`;
  byId('no-results').hidden = shown > 0 || total === 0;
  for (const element of all('.target')) element.classList.remove('target');
  if (target) reveal(target);
}

function go(address: Address, how: 'pushState' | 'replaceState' = 'pushState'): void {
  const fragment = formatAddress(address);
  try {
    if (fragment !== (location.hash || '#')) history[how](null, '', fragment);
  } catch {
    // A sandboxed page may not change its history, and some browsers limit how often any page does.
  }
  show(address);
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

for (const details of all<HTMLDetailsElement>('details:has(.resource mark)'))
  details.addEventListener('toggle', () => {
    if (details.open) centreMarks(details);
  });

const followAddress = (): void => {
  show(parseAddress(location.hash));
};
// The browser would put back the position from before a reload, in a page whose groups have closed again.
history.scrollRestoration = 'manual';
addEventListener('hashchange', followAddress);
addEventListener('pageshow', followAddress);
document.addEventListener('toggle', fillRepeats, { capture: true });
fillRepeats();
centreMarks(document);
addCopyButtons();
enableDownloads();
followAddress();
