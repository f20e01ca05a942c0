// Masks the values inside one piece of a message, such as the id in a reference or the query values in a URL.
import { splitUrl } from '../../support/http/urls.js';
import { looksRandom, SHAPES, sourceOf } from './value-shapes.js';

/** Stands where a value stood. */
export const VALUE = '…';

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
  return VALUE + masked + (query === undefined ? '' : `?${query.replace(/=[^&]*/g, `=${VALUE}`)}`);
}

const SEARCH_PREFIX = '(?:eq|ne|gt|lt|ge|le|sa|eb|ap)';
const ZONE = String.raw`(?:Z|[+-]\d\d:?\d\d)`;

/** In this order. Each can start only where a word does, so that a long value is read once. */
const MASKS: [RegExp, (found: string, kept: string) => string][] = [
  // Our placeholders, and a frame of a Ruby backtrace.
  [/<[A-Za-z][\w:.-]{0,80}>|^[^:]*\.rb:\d+(?::in)?$/g, () => VALUE],
  [/\bhttps?:\/\/.*/gs, maskUrl],
  // The id in a reference.
  [/\b([A-Z][a-z][A-Za-z]{1,40}\/)(?![A-Z][a-z]+(?:[A-Z][a-z]+)*\/)[\w….-]+/g, (_, type) => type + VALUE],
  [
    new RegExp(String.raw`(?<![\w-])${SEARCH_PREFIX}?\d{4}-\d\d(?:-\d\d(?:T[\d:.]+${ZONE}?)?)?(?![\w-])`, 'g'),
    () => VALUE,
  ],
  [new RegExp(`(?<![a-zA-Z\\d-])(?:${SHAPES.map(sourceOf).join('|')})`, 'g'), () => VALUE],
  // A host with its port.
  [/^[a-z\d][\w.-]*:\d{2,5}$/gi, () => VALUE],
  // A random token. A code such as 11488-4 or us-core-6 is a name.
  [/(?<![\w.:/-])[\w-]{8,}(?![\w:/-]|\.\w)/g, (word) => (/\d/.test(word) && looksRandom(word) ? VALUE : word)],
  // An index, and a number after a separator.
  [/(?<=\[)\d+(?=\])|(?<![\w.-])\d[\d.]*(?![\w.-])/g, () => VALUE],
];

export const maskValuesIn = (piece: string): string =>
  MASKS.reduce((masked, [pattern, mask]) => masked.replace(pattern, mask), piece);
