// The buttons that copy a command, or the link to a row.
import { fragmentFor } from './address.js';
import { all } from './dom.js';

async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page on plain http, or in a sandbox, has no clipboard.
    prompt('Copy this:', text);
    return false;
  }
}

/** Its label is an attribute, so that a search of the page's text does not find it. */
function button(className: string, label: string, text: () => string): HTMLButtonElement {
  const element = Object.assign(document.createElement('button'), { type: 'button', className });
  element.dataset.label = label;
  element.setAttribute('aria-live', 'polite');
  element.addEventListener('click', (event) => {
    event.preventDefault();
    void copy(text()).then((isCopied) => {
      if (isCopied) element.dataset.label = 'Copied';
      setTimeout(() => (element.dataset.label = label), 2000);
    });
  });
  return element;
}

export function addCopyButtons(): void {
  for (const command of all('.command, .curl')) command.after(button('copy', 'Copy', () => command.textContent));
  for (const order of all('.work-order'))
    order.after(button('copy order', 'Copy the work order', () => order.textContent));
  for (const row of all('.row[id], .group[id], .fix[id]')) {
    const line = row.querySelector(':scope > summary') ?? row;
    line.append(button('copy-link', 'Copy link', () => new URL(fragmentFor(row.id), location.href).href));
  }
}
