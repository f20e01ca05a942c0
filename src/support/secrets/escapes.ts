// The ways in which URLs, JSON and HTML write one character.
import { cgiEscape, escapeHtml, rubyJson, unicodeEscape, uriEscape } from '../encodings.js';

/** Every escape starts with one of these. */
export const ESCAPE_START = /[%\\&+]/;

/** The start of an ASCII letter or digit that is escaped, once or twice. Few encoders write one so. */
export const ESCAPED_WORD =
  /%(?:25)?(?:3\d|[46][1-9a-fA-F]|[57][\daA])|[uU]00(?:3\d|[46][1-9a-fA-F]|[57][\daA])|(?:#|%23)[xX]?0*[3-9]\w(?:;|%3)|(?:#|%23)0?1\d\d/;

const ENTITIES: Partial<Record<string, string>> = {
  ...{ '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": 'apos', '\u00a0': 'nbsp' },
  ...{ '+': 'plus', '=': 'equals', '/': 'sol' },
};

const inJson = (text: string): string => JSON.stringify(text).slice(1, -1);

/** What a whole text goes through when it is put into another. */
const OUTER_ENCODERS: ((text: string) => string)[] = [
  (text) => text,
  uriEscape,
  cgiEscape,
  inJson,
  (text) => rubyJson(text).slice(1, -1),
  escapeHtml,
];

function escapedOnce(char: string): string[] {
  const code = char.codePointAt(0) ?? 0;
  const [hex, entity] = [code.toString(16), ENTITIES[char]];
  return [
    Buffer.from(char).toString('hex').replace(/../g, '%$&'),
    char.split('').map(unicodeEscape).join(''),
    inJson(char),
    ...[`&#${code};`, `&#0${code};`, `&#x${hex};`, `&#x${hex.padStart(4, '0')};`],
    ...(entity ? [`&${entity};`] : []),
    ...(char === ' ' ? ['+'] : []),
    ...(char === '/' ? ['\\/'] : []),
    ...(char === "'" ? ["\\'"] : []),
  ];
}

function escapedOnceOrTwice(char: string): string[] {
  const all = escapedOnce(char).flatMap((once) => OUTER_ENCODERS.map((encode) => encode(once)));
  return [...new Set(all.filter((escape) => escape !== char).map((escape) => escape.toLowerCase()))];
}

const known = new Map<string, string[]>();

/** In lower case. */
export function escapesOf(char: string): string[] {
  const escapes = known.get(char) ?? escapedOnceOrTwice(char);
  known.set(char, escapes);
  return escapes;
}
