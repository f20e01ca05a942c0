import { all } from './dom.js';

/** Fills in the repeated blocks that have come into view. `../repeats.ts` leaves them empty. */
export function fillRepeats(): void {
  const originals = new Map(all('[data-original]').map((original) => [original.dataset.original, original]));
  for (const repeat of all('[data-repeats]:empty').filter((each) => !each.closest('details:not([open])')))
    repeat.append(
      ...[...(originals.get(repeat.dataset.repeats)?.childNodes ?? [])].map((node) => node.cloneNode(true)),
    );
}
