// Cuts a message into pieces, in one pass over it. `tokens.ts` says what each piece means.
import { HTTP_DATE, sourceOf } from './value-shapes.js';

export interface Piece {
  /** `data` is a value by its form alone: a Ruby object, an HTTP date, or what a kit lists as expected or found. */
  readonly form: 'bare' | 'quoted' | 'data' | 'punctuation';
  /** Without its quotation marks. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** It may hold an index, a placeholder of ours, an apostrophe, a `>` inside a code, or the comma in a large number. */
const BARE =
  /(?:[^\s,;()[\]{}'"`<>]+|\[\w{1,9}\]|<[A-Za-z][\w:.-]{0,80}>|(?<=\p{L})'(?=\p{L})|(?<=\w)>(?=\w)|(?<=\d),(?=\d{3}\b))+/uy;
const DATA = new RegExp(String.raw`${sourceOf(HTTP_DATE)}|(?<=^\* (?:Expected|Found): )[^\n]+`, 'my');
const SPACE = /[^\S\n]+/y;

/** Ruby opens a quotation with a backtick, and closes it with an apostrophe. */
const CLOSING_MARKS: Partial<Record<string, string>> = { "'": "'", '"': '"', '`': "`'" };

const isAlphanumeric = (character = ''): boolean => /[\p{L}\d]/u.test(character);

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

/** Objects nest, and hold arrows. One that was cut short ends with its line. */
function endOfRubyObject(text: string, start: number): number {
  let depth = 0;
  let at = start;
  for (; at < text.length && text[at] !== '\n'; at++) {
    if (text[at] === '<') depth++;
    else if (text[at] === '>' && text[at - 1] !== '=' && --depth === 0) return at + 1;
  }
  return at;
}

/** Gives the place of the mark that closes a quotation. It searches no line twice for a mark that is not there. */
function closingMarkFinder(text: string): (start: number) => number | undefined {
  const unclosedUntil = new Map<string, number>();
  return (start) => {
    const marks = CLOSING_MARKS[text.charAt(start)];
    if (!marks || isAlphanumeric(text[start - 1]) || start < (unclosedUntil.get(marks) ?? 0)) return undefined;
    let at = start + 1;
    for (; at < text.length && text[at] !== '\n'; at++)
      if (marks.includes(text.charAt(at)) && !isAlphanumeric(text[at + 1])) return at;
    unclosedUntil.set(marks, at);
    return undefined;
  };
}

export function piecesOf(text: string): Piece[] {
  const findClosingMark = closingMarkFinder(text);
  const pieces: Piece[] = [];
  const add = (form: Piece['form'], start: number, end: number): number => {
    const margin = form === 'quoted' ? 1 : 0;
    pieces.push({ form, text: text.slice(start + margin, end - margin), start, end });
    return end;
  };

  const addNext = (start: number): number => {
    const data = matchAt(DATA, text, start);
    if (data) return add('data', start, start + data.length);
    if (text.startsWith('#<', start)) return add('data', start, endOfRubyObject(text, start));
    const closing = findClosingMark(start);
    if (closing !== undefined) return add('quoted', start, closing + 1);

    const endOfRun = start + (matchAt(BARE, text, start)?.length ?? 0);
    let end = endOfRun;
    while (end > start && '.:!?'.includes(text.charAt(end - 1))) end--;
    if (end > start) add('bare', start, end);
    return end < endOfRun || end === start ? add('punctuation', end, Math.max(endOfRun, end + 1)) : end;
  };

  for (let at = 0; at < text.length;) {
    const space = matchAt(SPACE, text, at);
    at = space ? at + space.length : addNext(at);
  }
  return pieces;
}
