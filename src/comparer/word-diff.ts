import { diffArrays } from 'diff';
import { unicodeEscape } from '../support/encodings.js';
import { clip } from '../support/text.js';
import type { TextChange } from './differences.js';

export interface Segment {
  kind: 'same' | 'removed' | 'added';
  text: string;
}

/** A placeholder, a word with the dots and dashes inside it, white space, or any other character. */
const WORD = /<[\w:.-]+>|[\p{L}\p{M}\p{N}_]+(?:[.-][\p{L}\p{M}\p{N}_]+)*|\s+|[^]/gu;
const MOST_EDITS = 60;

function diffWords(before: string[], after: string[]): Segment[] {
  let start = 0;
  let end = 0;
  const shorter = Math.min(before.length, after.length);
  while (start < shorter && before[start] === after[start]) start++;
  while (end < shorter - start && before.at(-1 - end) === after.at(-1 - end)) end++;
  const [gone, come] = [before.slice(start, before.length - end), after.slice(start, after.length - end)];
  const middle = diffArrays(gone, come, { maxEditLength: MOST_EDITS }) ?? [
    { removed: true, added: false, value: gone },
    { removed: false, added: true, value: come },
  ];
  return [
    { kind: 'same', text: before.slice(0, start).join('') },
    ...middle.map(({ added, removed, value }): Segment => ({
      kind: added ? 'added' : removed ? 'removed' : 'same',
      text: value.join(''),
    })),
    { kind: 'same', text: before.slice(before.length - end).join('') },
  ];
}

/** Escapes what would look like nothing, like a plain space, or like the same letter in another Unicode composition. */
function visible(text: string, differsOnlyInComposition: boolean): string {
  const hidden = differsOnlyInComposition ? /[^ -~]/g : /(?![ \n])[\p{Cc}\p{Cf}\p{Z}]/gu;
  return text.trim() === ''
    ? text.replace(/[^\n]/g, (char) => (char === ' ' ? '·' : unicodeEscape(char)))
    : text.replace(hidden, unicodeEscape);
}

/** Joins edits that only white space parts, so a changed phrase reads as one. */
function joinPhrases(segments: Segment[]): Segment[] {
  const joined: Segment[] = [];
  let edit = { removed: '', added: '' };
  const flush = (): void => {
    const differsOnlyInComposition = edit.removed.normalize() === edit.added.normalize();
    joined.push(
      { kind: 'removed', text: visible(edit.removed, differsOnlyInComposition) },
      { kind: 'added', text: visible(edit.added, differsOnlyInComposition) },
    );
    edit = { removed: '', added: '' };
  };
  segments.forEach(({ kind, text }, index) => {
    if (kind !== 'same') edit[kind] += text;
    else if (index > 0 && index < segments.length - 1 && text.trim() === '')
      edit = { removed: edit.removed + text, added: edit.added + text };
    else {
      flush();
      joined.push({ kind, text });
    }
  });
  return joined.filter(({ text }) => text !== '');
}

const known = new WeakMap<TextChange, Segment[]>();

export function segmentsOf(change: TextChange): Segment[] {
  let segments = known.get(change);
  segments ??= joinPhrases(diffWords(change.expected?.match(WORD) ?? [], change.actual?.match(WORD) ?? []));
  known.set(change, segments);
  return segments;
}

/** The edits with a little of the text around them, on one line. */
export function excerpt(change: TextChange): Segment[] {
  const segments = segmentsOf(change);
  const shown = segments.slice(0, 12).map(({ kind, text }, index): Segment => {
    const flat = text.replace(/\r?\n/g, ' ↵ ');
    if (kind !== 'same' || flat.length <= 100) return { kind, text: clip(flat, 240) };
    const head = index === 0 ? flat.slice(0, 20) : flat.slice(0, 45);
    const tail = index === segments.length - 1 ? '' : flat.slice(-45);
    return { kind, text: `${head} … ${tail}` };
  });
  return segments.length > shown.length ? [...shown, { kind: 'same', text: ' …' }] : shown;
}
