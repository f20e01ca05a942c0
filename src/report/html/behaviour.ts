/** Runs in the page: filters the results by sort and by text, and opens the way to those that fit. */
export const BEHAVIOUR = `
const search = document.getElementById('search');
const required = document.getElementById('required');
const boxes = [...document.querySelectorAll('#filters input[type=checkbox]')];
const groups = [...document.querySelectorAll('.group')].map((element) => ({ element, wasOpen: element.open }));
const sections = [...document.querySelectorAll('section')];
const above = (element) => {
  const parent = element.parentElement.closest('.group, section');
  return parent ? [parent, ...above(parent)] : [];
};
const rows = [...document.querySelectorAll('.row')].map((element) => ({ element, above: above(element) }));

function filter() {
  const words = search.value.toLowerCase().split(/\\s+/).filter(Boolean);
  const wanted = new Set(boxes.filter((box) => box.checked).map((box) => box.value));
  const narrowed = words.length > 0 || wanted.size < boxes.length;
  const isLeftOut = (element) => Boolean(required?.checked) && 'optional' in element.dataset;
  for (const element of document.querySelectorAll('#to-fix [data-optional]')) element.hidden = isLeftOut(element);
  const used = new Set();
  let shown = 0;
  for (const row of rows) {
    const { element } = row;
    if (words.length > 0) row.text ??= [...row.above.map(({ dataset }) => dataset.name), element.dataset.id, element.textContent].join(' ').toLowerCase();
    const visible = !isLeftOut(element) && wanted.has(element.dataset.kind) && words.every((word) => row.text.includes(word));
    if (element.hidden === visible) element.hidden = !visible;
    if (visible) shown++, row.above.forEach((parent) => used.add(parent));
  }
  for (const { element, wasOpen } of groups) {
    element.hidden = narrowed && !used.has(element);
    element.open = narrowed || wasOpen;
  }
  for (const section of sections) {
    const named = words.length > 0 && words.every((word) => section.dataset.name.toLowerCase().includes(word));
    section.hidden = narrowed && !used.has(section) && !named;
  }
  document.getElementById('shown').textContent = shown + ' of ' + rows.length + ' results';
}

document.getElementById('filters').addEventListener('input', filter);
required?.addEventListener('input', filter);
document.addEventListener('keydown', (event) => {
  if (event.key === '/' && event.target !== search) event.preventDefault(), search.focus();
  if (event.key === 'Escape') (search.value = ''), filter();
});
addEventListener('hashchange', () => {
  const target = document.getElementById(location.hash.slice(1));
  for (let part = target; part; part = part.parentElement) if (part.matches('details')) part.open = true;
  if (target?.matches('details')) target.firstElementChild.focus();
});
filter();
`;
