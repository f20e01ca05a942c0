// Turns a place where texts differ into patterns that will also fit values not yet seen.
import { isNumber, type Span } from '../../diagnosis/evidence/noise.js';
import { escapeRegex } from '../../support/encodings.js';
import { commonEnd, commonStart } from '../../support/values.js';

const LONGEST_CONTEXT = 160;

/** More characters, and more lengths, than the samples have. */
function valuePattern(span: Span, name: string): string {
  const { shape, values } = span;
  const all = values.join('');
  const shortest = Math.min(...values.map(({ length }) => length));
  const count = shortest < 8 ? '+' : `{${shortest >> 1},}`;

  if (shape) return shape.pattern;
  if (name === 'SESSION_ID') return '[0-9A-Za-z]{6,}';
  // A number that is not known by its look may be a count, whose fall to zero must show.
  if (isNumber(span)) return `${name === 'VARIES' ? '(?!0(?!\\.?\\d))' : ''}\\d+(?:\\.\\d+)?`;
  if (all.length >= 24 && /^[\da-f]+$/i.test(all)) return `\\h${count}`;

  // A long value may be base64 of either kind, and URL-encoded.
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
export function patternsFor(span: Span, name: string): Anchored[] {
  const { befores, afters, shape } = span;
  const value = valuePattern(span, name);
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
