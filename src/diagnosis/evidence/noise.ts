// What kind of value stands where texts differ: noise, or something that no rule may hide.
import { commonEnd, commonStart } from '../../support/text.js';
import { kindOfNumber, looksRandom, type Shape } from './value-shapes.js';

/** One place where the versions of a text differ, with what each version has before it, in it and after it. */
export interface Span {
  readonly befores: readonly string[];
  readonly values: readonly string[];
  readonly afters: readonly string[];
  readonly shape?: Shape;
}

const HOST = /(?::\/\/[\w.-]+|localhost|127\.0\.0\.1):$/;
const RESOURCE_TYPE = /\b[A-Z][a-z]\w+\/$/;
const BEFORE_EPOCH = /(?:time|timestamp|date|epoch|since|\b(?:at|iat|exp|nbf|ts|t)|_at)\W{1,3}$/i;
const BEFORE_IDENTIFIER = /(?:\b(?:npi|mrn|ssn|tin|identifiers?)\b[^.;\n]{0,40}|\|)$/i;
const BEFORE_ZONE = /(?:\d\d:\d\d(?:\.\d+)?|<TIME>) ?(?:[+-](?:\d\d:?)?)?$/;

export const isNumber = ({ values }: Span): boolean => values.every((value) => /^\d+(\.\d+)?$/.test(value));

/** Words, alone or joined as in `USCoreVitalSignsProfile` and `heart-rate`. */
function isName(value: string): boolean {
  const words = value.split(/[-_/]|(?<=\p{Ll})(?=\p{Lu})/u);
  const isWord = (word: string): boolean => /^\p{Lu}*\p{Ll}+$|^\p{Lu}+$/u.test(word) && /[aeiouy]|[^ -~]/i.test(word);
  return words.filter(isWord).join('').length >= 0.7 * value.length;
}

/** By its check digit. */
function isNpi(value: string): boolean {
  const digits = Array.from(`80840${value}`, Number).reverse();
  const sum = digits.reduce(
    (total, digit, place) => total + (place % 2 === 0 ? digit : ((2 * digit) % 10) + Number(digit > 4)),
    0,
  );
  return /^[12]\d{9}$/.test(value) && sum % 10 === 0;
}

const textBefore = ({ befores }: Span): string => commonEnd(befores.map((text) => text.slice(-80)));

/** Whether a number such as 500, in its place, would be read as an HTTP status. */
export const couldBeStatus = (span: Span): boolean => !kindOfNumber(textBefore(span), '500', commonStart(span.afters));

/** A change in such a value may be the server's, however often it varies. */
function hasMeaning(span: Span, before: string): boolean {
  const { values } = span;
  const isStatus = (value: string): boolean => /^[1-5]\d\d$/.test(value) && couldBeStatus(span);
  return (
    [isStatus, isNpi, isName].some((test) => values.every(test)) ||
    values.some((value) => /^0+(\.0+)?$/.test(value)) ||
    BEFORE_IDENTIFIER.test(before) ||
    BEFORE_ZONE.test(before)
  );
}

function numberName({ values, afters }: Span, before: string): string | undefined {
  if (HOST.test(before)) return 'PORT';
  if (kindOfNumber(before, values[0] ?? '', commonStart(afters)) === 'duration') return 'DURATION';
  return BEFORE_EPOCH.test(before) && values.every((value) => /^1[5-9]\d{8}(\d{3})?$/.test(value)) ? 'TIME' : undefined;
}

/**
 * The placeholder for a value that is noise. Between only two runs that takes a known look; with `isAllNoise`, any
 * value will do that has no meaning.
 */
export function noiseName(span: Span, sessionIds: readonly string[], isAllNoise: boolean): string | undefined {
  const { shape, values } = span;
  const before = textBefore(span);
  if (values.some((value) => sessionIds.includes(value))) return 'SESSION_ID';
  if (shape) return shape.name;

  const ofNumber = isNumber(span) && (RESOURCE_TYPE.test(before) ? 'ID' : numberName(span, before));
  if (ofNumber) return ofNumber;
  if (hasMeaning(span, before)) return undefined;
  if (values.every((value) => value.length >= 8 && !isName(value)) && values.some(looksRandom)) return 'TOKEN';
  return isAllNoise ? 'VARIES' : undefined;
}
