// Finds where the versions of one text differ.
import type { Span } from '../../diagnosis/evidence/noise.js';
import { SHAPES, sourceOf, type Shape } from '../../diagnosis/evidence/value-shapes.js';
import { commonEnd, commonStart } from '../../support/text.js';

const KNOWN_REGEXES = SHAPES.map((shape) => ({ shape, regex: new RegExp(sourceOf(shape), 'g') }));

export const allEqual = (texts: readonly string[]): boolean => texts.every((text) => text === texts[0]);

interface Found {
  start: number;
  values: string[];
  shape?: Shape;
}

/** A value of a known shape that covers the place `at` in every version. */
function knownValue(texts: readonly string[], at: number): Found | undefined {
  for (const { shape, regex } of KNOWN_REGEXES) {
    const matches = texts.map((text) =>
      [...text.matchAll(regex)].find(({ index, 0: value }) => index <= at && at <= index + value.length),
    );
    const [start, values] = [matches[0]?.index, matches.map((match) => match?.[0] ?? '')];
    if (start !== undefined && matches.every((match) => match?.index === start) && !allEqual(values))
      return { start, values, shape };
  }
  return undefined;
}

/** The shortest value at `at` after which the versions agree again: a number, a word, or words joined as in a token. */
function plainValue(texts: readonly string[], at: number): Found | undefined {
  const same = texts[0]?.slice(Math.max(0, at - 200), at) ?? '';
  const read = (lead: RegExp, pattern: RegExp): Found => {
    const start = at - (lead.exec(same)?.[0].length ?? 0);
    return { start, values: texts.map((text) => pattern.exec(text.slice(start))?.[0] ?? '') };
  };
  const word = read(/[\p{L}\d]*$/u, /^[\p{L}\d]+/u);
  const isLong = word.values.some((value) => value.length >= 8 && /\D/.test(value));
  const readings = [
    ...(isLong ? [] : [read(/(?:\d+\.)?\d*$/, /^\d+(?:\.\d+)?/)]),
    word,
    read(/[a-z\d]*$/i, /^[\w-]+/),
    read(/[a-z\d]*$/i, /^[\w+/%-]+=*/),
  ];

  const agrees = ({ start, values }: Found): boolean => {
    const next = texts.map(
      (text, index) => /^(?:[-_+/%=]*[a-z\d]*)[^]?/i.exec(text.slice(start + (values[index]?.length ?? 0)))?.[0] ?? '',
    );
    return values.every(Boolean) && !allEqual(values) && allEqual(next);
  };
  const found = readings.find(agrees) ?? (word.values.every(Boolean) && !allEqual(word.values) ? word : undefined);
  if (!found) return undefined;

  // Words that end every version are no part of the value.
  const tail = /[-_/][a-z\d][^]+/i.exec(commonEnd(found.values))?.[0] ?? '';
  const values = found.values.map((value) => value.slice(0, value.length - tail.length));
  return values.every(Boolean) ? { ...found, values } : found;
}

/** From left to right. There are none if the versions differ in more than values. */
export function spansOf(versions: readonly string[]): Span[] {
  const spans: Span[] = [];
  for (let rests = versions; !allEqual(rests);) {
    const at = commonStart(rests).length;
    const found = knownValue(rests, at) ?? plainValue(rests, at);
    if (!found) return [];

    const { start, values, shape } = found;
    const befores = rests.map((rest, index) => versions[index]?.slice(0, start - rest.length) ?? '');
    rests = rests.map((rest, index) => rest.slice(start + (values[index]?.length ?? 0)));
    spans.push({ befores, values, afters: rests, shape });
  }
  return spans;
}
