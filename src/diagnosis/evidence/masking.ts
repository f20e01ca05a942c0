// Masks the values inside one piece of a message, such as the id in a reference or the query values in a URL.
import { splitUrl } from '../../support/http/urls.js';
import { looksRandom, SHAPES, sourceOf } from './value-shapes.js';

/** Stands where a value stood. */
export const VALUE = '…';

/** In a kit's message a value may only give way to one of its own kind, so each kind has its own mark. None is a letter. */
export const KINDS_OF_VALUE = { id: VALUE, date: '◷', address: '⌂', count: '№', duration: '⏱', position: '¶' };
const { date, address, position } = KINDS_OF_VALUE;
const ANY_VALUE = new RegExp(`[${Object.values(KINDS_OF_VALUE).join('')}]`, 'g');

export const holdsValue = (masked: string): boolean => masked.search(ANY_VALUE) >= 0;

const CANONICAL = /^https?:\/\/[^#?]*\/(?:StructureDefinition|ValueSet|CodeSystem)\//;

/** The URL of a profile, an extension, a value set or a code system, and not of a code in one. */
export const isCanonical = (text: string): boolean => CANONICAL.test(text) && !/\/CodeSystem\/[^#]{0,200}#/.test(text);

/** A validator loads the latest packages, so a version moves with no change in the tools or in the server. */
export const withoutVersion = (canonical: string): string => canonical.replace(/\|[^#]*/, '');

const FIRST_TYPE = /\/[A-Z][a-z][A-Za-z]{1,40}(?:\/|$)/;

/** Its origin and base, the ids in its path and the values in its query are masked. */
function maskUrl(url: string): string {
  const { path, query } = splitUrl(url.replace(/^\w+:\/\/[^/?]*/, ''));
  const segments = path.slice(Math.max(0, path.search(FIRST_TYPE))).split('/');
  const masked = segments.map((segment) => (/\d/.test(segment) ? VALUE : segment)).join('/');
  return address + masked + (query === undefined ? '' : `?${query.replace(/=[^&]*/g, `=${VALUE}`)}`);
}

const SEARCH_PREFIX = '(?:eq|ne|gt|lt|ge|le|sa|eb|ap)';
const ZONE = String.raw`(?:Z|[+-]\d\d:?\d\d)`;

type Mask = [RegExp, (found: string, kept: string) => string];

/** In this order. Each can start only where a word does, so that a long value is read once. */
const MASKS: Mask[] = [
  // Our placeholders, and a frame of a Ruby backtrace.
  [/<[A-Za-z][\w:.-]{0,80}>|^[^:]*\.rb:\d+(?::in)?$/g, () => VALUE],
  [/\bhttps?:\/\/.*/gs, maskUrl],
  // The id in a reference.
  [/\b([A-Z][a-z][A-Za-z]{1,40}\/)(?![A-Z][a-z]+(?:[A-Z][a-z]+)*\/)[\w….-]+/g, (_, type) => type + VALUE],
  [
    new RegExp(String.raw`(?<![\w-])${SEARCH_PREFIX}?\d{4}-\d\d(?:-\d\d(?:T[\d:.]+${ZONE}?)?)?(?![\w-])`, 'g'),
    () => date,
  ],
  ...SHAPES.map((shape): Mask => [
    new RegExp(`(?<![a-zA-Z\\d-])${sourceOf(shape)}`, 'g'),
    () => (/TIME|DATE/.test(shape.name) ? date : VALUE),
  ]),
  // A host with its port.
  [/^[a-z\d][\w.-]*:\d{2,5}$/gi, () => address],
  // A random token. A code such as 11488-4 or us-core-6 is a name.
  [/(?<![\w.:/-])[\w-]{8,}(?![\w:/-]|\.\w)/g, (word) => (/\d/.test(word) && looksRandom(word) ? VALUE : word)],
  // An index, and the id in `Patient#1001`.
  [/(?<=\[)\d+(?=\])/g, () => position],
  [/(?<=\b[A-Z][A-Za-z]{2,40}#)[\w.-]+$|(?<=^#)\d+$/g, () => VALUE],
];

/** For a kit's message, where a number that nothing explains may be a version or a code, and so stays. */
export const maskByKind = (piece: string): string =>
  MASKS.reduce((masked, [pattern, mask]) => masked.replace(pattern, mask), piece);

/** For the validator's, where every number is the server's data, and one value may give way to any other. */
export const maskValuesIn = (piece: string): string =>
  maskByKind(piece)
    .replace(/(?<![\w.-])\d[\d.]*(?![\w.-])/g, VALUE)
    .replace(ANY_VALUE, VALUE);
