import { all } from './dom.js';

const originals = new Map(all('[data-original]').map((original) => [original.dataset.original, original]));

/** With the text of the repeated blocks that are still empty, so that it does not depend on what was opened. */
export const wholeTextOf = (element: HTMLElement): string =>
  [element, ...all('[data-repeats]:empty', element).map(({ dataset }) => originals.get(dataset.repeats))]
    .map((own) => own?.textContent)
    .join(' ');

/** Fills in the repeated blocks that have come into view. `../repeats.ts` leaves them empty. */
export function fillRepeats(): void {
  for (const repeat of all('[data-repeats]:empty').filter((each) => !each.closest('details:not([open])')))
    repeat.append(
      ...[...(originals.get(repeat.dataset.repeats)?.childNodes ?? [])].map((node) => node.cloneNode(true)),
    );
}
