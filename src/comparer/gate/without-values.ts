// Takes the values out of a message. What is left says what is wrong: its words, its names and its HTTP statuses.
import type { StoredResult } from '../../inferno/types.js';
import { escapeRegex } from '../../support/encodings.js';
import { asText } from '../../support/values.js';
import { isStatusAfter, looksRandom } from '../noise/sorts.js';

export const VALUE = '…';

const ID = String.raw`[\w…-]+(?:\.[\w…-]+)*`;
const TYPE = String.raw`(?!StructureDefinition|ValueSet|CodeSystem)[A-Z][a-z][A-Za-z]+`;
const CANONICAL = /\/(?:StructureDefinition|ValueSet|CodeSystem)\//;
const COUNTED = /^ (?:provided|resources?|entries|results?|m?s)\b/;

/** Its origin and base, the ids in its path and the values in its query go. */
function maskUrl(url: string): string {
  const [path = '', query] = url.replace(/^\w+:\/\/[^/?]*/, '').split(/\?(.*)/s);
  const own = CANONICAL.test(path)
    ? path
    : path.replace(new RegExp(`^.*?(?=/${TYPE})`), '').replace(/[^/]*\d[^/]*/g, VALUE);
  return VALUE + own + (query === undefined ? '' : `?${query.replace(/=[^&]*/g, `=${VALUE}`)}`);
}

/** A status or an element is no data, wherever it is quoted. */
const maskData = (data: string): string => (/^\W?(?:[1-5]\d\d|[A-Z]\w+(?:\.[a-z]\w*)+)\W?$/.test(data) ? data : VALUE);

function maskNumber(number: string, at: number, text: string): string {
  const isStatus = isStatusAfter(text.slice(Math.max(0, at - 20), at), number);
  return isStatus && !COUNTED.test(text.slice(at + number.length)) ? number : VALUE;
}

type Mask = readonly [RegExp, (found: string, at: number, text: string) => string];
const whole = (): string => VALUE;

/** In this order. No pattern has a group. */
const MASKS: Mask[] = [
  // Ruby's objects, and our placeholders.
  [/#<.*>|<[A-Za-z][\w:.-]*>/g, whole],
  // The data that a message quotes.
  [/(?<=\b(?:expected|found|actual|received): ).+?(?=, (?:found|actual|received): |$)/gim, maskData],
  [
    /(?<=\b(?:found|got|received|was|value(?: is)?|provided|code|display(?: name)?|ids?)[ :(]{1,3})(?:'[^'\n]*'|"[^"\n]*"|`[^`\n]*`)/gi,
    maskData,
  ],
  // Addresses and ids.
  [/\bhttps?:\/\/[^\s"'`<>(),|]*[^\s"'`<>(),|.:]/g, maskUrl],
  [new RegExp(String.raw`(?<=\b${TYPE}/|\bwith id:? )${ID}`, 'g'), whole],
  [/\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b|\b0x[\da-f]+|\beyJ[\w.-]+|(?<![\w.-])[a-z][\w.-]*:\d{2,5}\b/gi, whole],
  // Dates and times.
  [/(?:\b|(?<=\b[a-z]{2}))\d{4}-\d\d(?:-\d\d)?(?:[T ][\d:.]*\d(?: ?(?:Z|UTC|[+-]\d\d:?\d\d))?)?(?![\w-])/g, whole],
  [/\b(?:[A-Z][a-z]{2}, \d\d [A-Z][a-z]{2} \d{4} )?\d\d:\d\d:\d\d(?:\.\d+)?/g, whole],
  // Tokens, places in a list, and other numbers. A code such as 11488-4 or us-core-6 is a name.
  [/(?<![\w.:/-])[\w-]{8,}(?![\w:/-]|\.\w)/g, (word) => (/\d/.test(word) && looksRandom(word) ? VALUE : word)],
  [/(?<=\[)\d+(?=\])/g, whole],
  [/(?<![\w.-])\d+(?:\.\d+)*(?![\w-])/g, maskNumber],
  // "1 error", "2 errors".
  [/(?<=… [a-z]{3,20})s\b/g, () => ''],
];

/** The ids that a test was given or asked for. They may look like any word. */
export function idsOf({ inputs, requests, test_session_id: session }: StoredResult): Set<string> {
  const given = (inputs ?? [])
    .filter(({ name }) => /(?:^|_)ids?$/.test(name))
    .flatMap(({ value }) => asText(value).split(','));
  const read = (requests ?? []).flatMap(({ url = '' }) => url.match(new RegExp(`(?<=/${TYPE}/)${ID}`, 'g')) ?? []);
  return new Set([...given, ...read, session ?? ''].map((id) => id.trim()).filter(Boolean));
}

/** Where one of `ids` stands alone in a text, by the words before it. In an older text, an older id stands there. */
export function placesOfIds(text: string, ids: ReadonlySet<string>): RegExp[] {
  const found = [...text.matchAll(new RegExp(`(?<![\\w/.-])${ID}`, 'g'))].filter(([word]) => ids.has(word));
  const leads = found.map(({ index }) =>
    /(?:[A-Za-z]+\W{1,3}){1,2}$|^$/.exec(text.slice(Math.max(0, index - 60), index)),
  );
  const patterns = leads.flatMap((lead) => (lead ? `(?<=${escapeRegex(lead[0]) || '^'})${ID}` : []));
  return [...new Set(patterns)].map((pattern) => new RegExp(pattern, 'g'));
}

export function withoutValues(text: string, idPlaces: readonly RegExp[] = []): string {
  const masks = [...idPlaces.map((place): Mask => [place, whole]), ...MASKS];
  return masks.reduce((masked, [pattern, mask]) => masked.replace(pattern, mask), text);
}
