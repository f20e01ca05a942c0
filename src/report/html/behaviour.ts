/** Runs in the page: filters the differences by kind and by text. */
export const BEHAVIOUR = `
const search = document.getElementById('search');
const kinds = [...document.querySelectorAll('#filters input[type=checkbox]')];
const rows = [...document.querySelectorAll('.difference')].map((element) => ({ element, section: element.closest('section') }));
const sections = [...document.querySelectorAll('section')];

function filter() {
  const words = search.value.toLowerCase().split(/\\s+/).filter(Boolean);
  const wanted = new Set(kinds.filter((box) => box.checked).map((box) => box.value));
  const narrowed = words.length > 0 || wanted.size < kinds.length;
  const used = new Set();
  let shown = 0;
  for (const row of rows) {
    if (words.length > 0) row.text ??= (row.section.dataset.path + ' ' + row.element.dataset.id + ' ' + row.element.textContent).toLowerCase();
    const visible = wanted.has(row.element.dataset.kind) && words.every((word) => row.text.includes(word));
    if (row.element.hidden === visible) row.element.hidden = !visible;
    if (visible) shown++, used.add(row.section);
  }
  for (const section of sections) {
    const named = words.length > 0 && words.every((word) => section.dataset.path.toLowerCase().includes(word));
    section.hidden = narrowed && !used.has(section) && !named;
  }
  document.getElementById('shown').textContent = shown + ' of ' + rows.length + ' differences';
}

document.getElementById('filters').addEventListener('input', filter);
document.addEventListener('keydown', (event) => {
  if (event.key === '/' && event.target !== search) event.preventDefault(), search.focus();
  if (event.key === 'Escape') (search.value = ''), filter();
});
filter();
`;
