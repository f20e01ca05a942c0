// What the words of a search match, and their marks on the page.
import { all } from './dom.js';

const MOST_MARKS = 500;

export const wordsOf = (search: string): string[] => search.toLowerCase().split(/\s+/).filter(Boolean);

/** Where a word stands in a text in lower case. One that ends in a number is not the start of a longer one: `@1` is not in `@18`. */
export function placesOf(word: string, text: string): number[] {
  const places: number[] = [];
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length))
    if (!/\D\d+$/.test(word) || !/\d/.test(text.charAt(at + word.length))) places.push(at);
  return places;
}

function* rangesIn(element: HTMLElement, words: readonly string[]): Generator<Range> {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    const text = node.textContent?.toLowerCase() ?? '';
    // A few letters change their length with their case.
    for (const word of text.length === node.textContent?.length ? words : []) {
      for (const start of placesOf(word, text)) {
        const range = new Range();
        range.setStart(node, start);
        range.setEnd(node, start + word.length);
        yield range;
      }
    }
  }
}

/** Marks the words in the first of the rows that show, without changing the page's elements. */
export function markMatches(search: string): void {
  if (!('highlights' in CSS)) return;
  const words = wordsOf(search);
  const ranges: Range[] = [];
  for (const row of words.length > 0 ? all('.row:not([hidden])') : []) {
    const visible = row instanceof HTMLDetailsElement && !row.open ? row.querySelector('summary') : row;
    if (visible && ranges.length < MOST_MARKS) ranges.push(...rangesIn(visible, words));
  }
  CSS.highlights.set('match', new Highlight(...ranges));
}
