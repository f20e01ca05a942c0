// Turns a place where texts differ into patterns that will also fit values not yet seen.
import { couldBeStatus, isNumber, type Span } from '../../diagnosis/evidence/noise.js';
import { escapeRegex } from '../../support/encodings.js';
import { commonEnd, commonStart } from '../../support/text.js';

const LONGEST_CONTEXT = 160;

function numberPattern(span: Span, name: string): string {
  const digits = span.values.some((value) => value.includes('.')) || name === 'DURATION' ? '\\d+(?:\\.\\d+)?' : '\\d+';
  if (name === 'TIME') return '\\d{10,13}';
  if (name !== 'VARIES') return digits;
  // A number that is not known by its look may be a count, whose fall to zero must show, or give way to a status.
  return `(?!0+(?!\\.?\\d)${couldBeStatus(span) ? '|[1-5]\\d\\d\\b' : ''})${digits}`;
}

/** Fits no status, no zero, and no words such as `Unauthorized`, `NOT_FOUND` and `ReadTimeout`. */
const NO_MEANING = String.raw`(?!(?:\d{1,3}|0+|[A-Z_]*+(?:[A-Z]?[a-z]++[_-]?)*+)(?![\w+\/%-]))`;

/** The kinds of character that the samples have, at about their lengths. */
function tokenPattern({ values }: Span): string {
  const all = values.join('');
  const shortest = Math.min(...values.map(({ length }) => length));
  const count = `{${Math.ceil(shortest / 2)},}`;
  if (all.length >= 24 && /^[\da-f]+$/i.test(all)) return `\\h${count}`;
  const letters = /[^ -~]/.test(all) ? '[:alpha:]\\w' : '\\w';
  // A long value may be base64 of either kind, and URL-encoded.
  const marks = shortest >= 16 || /[+/%]/.test(all) ? '+\\/%' : '';
  return `[${letters}${marks}-]${count}${all.includes('=') ? '=*' : ''}`;
}

function valuePattern(span: Span, name: string): string {
  if (span.shape) return span.shape.pattern;
  if (name === 'SESSION_ID') return `${NO_MEANING}[0-9A-Za-z]{6,}`;
  return isNumber(span) ? numberPattern(span, name) : NO_MEANING + tokenPattern(span);
}

const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };
const literal = (text: string): string => escapeRegex(text).replace(/[\n\r\t]/g, (space) => ESCAPES[space] ?? space);

export interface Anchored {
  readonly before: string;
  readonly value: string;
  readonly after: string;
}

/** The text that all versions have on one side of the value, word by word. */
interface Context {
  readonly words: readonly string[];
  /** It reaches to the start, or the end, of every version. */
  readonly isWhole: boolean;
}

// On both sides, a word that is cut by the limit or by the next difference is left out.

function contextBefore({ befores }: Span): Context {
  const shared = commonEnd(befores.map((text) => text.slice(-LONGEST_CONTEXT)));
  const isWhole = befores.every((text) => text === shared);
  const uncut = isWhole ? shared : shared.replace(/^[^\s=:/]*/, '');
  return { isWhole, words: uncut.match(/[\p{L}\d_]*[^\p{L}\d_]*/gu)?.filter(Boolean) ?? [] };
}

function contextAfter({ afters }: Span): Context {
  const shared = commonStart(afters).slice(0, LONGEST_CONTEXT);
  const isWhole = afters.every((text) => text === shared);
  const uncut = isWhole ? shared : shared.replace(/[\w.:+-]*$/, '') || shared.slice(0, 1);
  return { isWhole, words: uncut.match(/[^\p{L}\d]*[\p{L}\d]*/gu)?.filter(Boolean) ?? [] };
}

function lookBehind({ words, isWhole }: Context, count: number): string {
  const start = isWhole && count > words.length ? '\\A' : '';
  const text = literal(words.slice(-count).join(''));
  return text ? `(?<=${start}${text})` : start || '\\b';
}

function lookAhead({ words, isWhole }: Context, count: number): string {
  const end = isWhole && count > words.length ? '\\z' : '';
  const text = literal(words.slice(0, count).join('')) + end;
  return text && `(?=${text})`;
}

/** With ever more of the text around the value. */
export function patternsFor(span: Span, name: string): Anchored[] {
  const { shape } = span;
  const [left, value, right] = [contextBefore(span), valuePattern(span, name), contextAfter(span)];
  const withWords = (before: number, after: number): Anchored => ({
    before: lookBehind(left, before),
    value,
    after: lookAhead(right, after),
  });
  const couldRunOn = !shape && (isNumber(span) || /^[\w+/%-]/.test(right.words[0] ?? ''));
  return [
    ...(shape?.standsAlone ? [{ before: '', value, after: '' }] : []),
    withWords(1, couldRunOn ? 1 : 0),
    withWords(2, 1),
    withWords(4, 2),
    withWords(8, 4),
    withWords(Infinity, Infinity),
  ];
}
