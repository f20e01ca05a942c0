// Turns a place where texts differ into patterns that will also fit values not yet seen.
import { escapeRegex } from '../../support/encodings.js';
import { commonEnd, commonStart, type Span } from './spans.js';

const LONGEST_CONTEXT = 160;
const DURATION = /^ ?(?:[mµun]?s|sec(?:ond)?s?|milliseconds?)\b/;
const HOST = /(?::\/\/[\w.-]+|localhost|127\.0\.0\.1):$/;

const isNumber = ({ values }: Span): boolean => values.every((value) => /^\d+(\.\d+)?$/.test(value));

/** Mixed letters and digits, or a case that changes more often than in names. */
function looksRandom(value: string): boolean {
  const turns = (pattern: RegExp): number => value.match(pattern)?.length ?? 0;
  return (
    value.length >= 8 && (turns(/\d[a-z]|[a-z]\d/gi) >= 2 || turns(/[a-z][A-Z]/g) >= Math.max(3, value.length / 8))
  );
}

/** What the look of a value says that it is. Without this, a difference between only two runs may be a real change. */
export function noiseName(span: Span, sessionIds: readonly string[]): string | undefined {
  const { shape, values, befores, afters } = span;
  if (values.some((value) => sessionIds.includes(value))) return 'SESSION_ID';
  if (shape) return shape.name;
  if (!isNumber(span))
    return values.some(looksRandom) && values.every(({ length }) => length >= 8) ? 'TOKEN' : undefined;
  if (HOST.test(commonEnd(befores))) return 'PORT';
  return DURATION.test(commonStart(afters)) ? 'DURATION' : undefined;
}

/** More characters, and more lengths, than the samples have. */
function valuePattern(span: Span, isSessionId: boolean): string {
  const { shape, values } = span;
  const all = values.join('');
  const shortest = Math.min(...values.map(({ length }) => length));
  const count = shortest < 8 ? '+' : `{${shortest >> 1},}`;

  if (shape) return shape.pattern;
  if (isSessionId) return '[0-9A-Za-z]{6,}';
  if (isNumber(span)) return '\\d+(?:\\.\\d+)?';
  if (all.length >= 24 && /^[\da-f]+$/i.test(all)) return `\\h${count}`;

  // A long value may be base64 of either sort, and URL-encoded.
  const marks = shortest >= 16 || /[+/%]/.test(all) ? '+\\/%' : '';
  return `[${/[^ -~]/.test(all) ? '[:alpha:]' : ''}\\w${marks}-]${count}${all.includes('=') ? '=*' : ''}`;
}

const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };
const literal = (text: string): string => escapeRegex(text).replace(/[\n\r\t]/g, (space) => ESCAPES[space] ?? space);

export interface Anchored {
  readonly before: string;
  readonly value: string;
  readonly after: string;
}

/** With ever more of the text around the value. */
export function patternsFor(span: Span, isSessionId: boolean): Anchored[] {
  const { befores, afters, shape } = span;
  const value = valuePattern(span, isSessionId);
  const [left, right] = [
    commonEnd(befores.map((text) => text.slice(-LONGEST_CONTEXT))),
    commonStart(afters).slice(0, LONGEST_CONTEXT),
  ];

  // A word that is cut, by the limit or by the next difference, is no anchor.
  const isStart = befores.every((text) => text === left);
  const isEnd = afters.every((text) => text === right);
  const leftWords =
    (isStart ? left : left.replace(/^[^\s=:/]*/, '')).match(/[\p{L}\d_]*[^\p{L}\d_]*/gu)?.filter(Boolean) ?? [];
  const rightWords =
    (isEnd ? right : right.replace(/[\w.:+-]*$/, '') || right.slice(0, 1))
      .match(/[^\p{L}\d]*[\p{L}\d]*/gu)
      ?.filter(Boolean) ?? [];

  const anchored = (leftCount: number, rightCount: number): Anchored => {
    const [lead, trail] = [
      literal(leftWords.slice(-leftCount).join('')),
      literal(rightWords.slice(0, rightCount).join('')),
    ];
    const start = isStart && leftCount > leftWords.length ? '\\A' : '';
    const end = isEnd && rightCount > rightWords.length ? '\\z' : '';
    return {
      before: lead ? `(?<=${start}${lead})` : start || '\\b',
      value,
      after: trail || end ? `(?=${trail}${end})` : '',
    };
  };

  const couldRunOn = !shape && (isNumber(span) || /^[\w+/%-]/.test(right));
  const widths = [
    anchored(1, couldRunOn ? 1 : 0),
    anchored(2, 1),
    anchored(4, 2),
    anchored(8, 4),
    anchored(Infinity, Infinity),
  ];
  return shape?.standsAlone ? [{ before: '', value, after: '' }, ...widths] : widths;
}
