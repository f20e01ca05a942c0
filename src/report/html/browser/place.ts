// The reader's place: what is open, and how far the page is scrolled. Each entry of the history keeps its own.
import { all } from './dom.js';
import { fillRepeats } from './repeats.js';

interface Place {
  readonly open: readonly number[];
  readonly top: number;
}

const details = all<HTMLDetailsElement>('details');

export function rememberPlace(): void {
  const place: Place = { open: details.flatMap(({ open }, index) => (open ? index : [])), top: scrollY };
  try {
    history.replaceState(place, '');
  } catch {
    // A sandboxed page may not change its history, and some browsers limit how often any page does.
  }
}

/** Gives whether this entry of the history has a place. */
export function restorePlace(): boolean {
  const place = history.state as Place | null;
  if (!place) return false;
  const open = new Set(place.open);
  details.forEach((element, index) => (element.open = open.has(index)));
  fillRepeats();
  scrollTo(0, place.top);
  return true;
}
