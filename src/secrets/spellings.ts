import { cgiEscape, escapeHtml, rubyJson, unicodeEscape, uriEscape, wellFormed } from '../support/encodings.js';

const unquoted = (json: string): string => json.slice(1, -1);

const ENCODERS: ((text: string) => string)[] = [
  (text) => text,
  (text) => unquoted(JSON.stringify(text)),
  (text) => unquoted(JSON.stringify(text)).replaceAll('/', '\\/'),
  (text) => unquoted(JSON.stringify(text)).replace(/[\u0080-\uffff]/g, unicodeEscape),
  (text) => unquoted(rubyJson(text)),
  (text) => cgiEscape(text).replaceAll('+', '%20'),
  (text) => uriEscape(text).replace(/%../g, (code) => code.toLowerCase()),
  (text) => encodeURI(wellFormed(text)),
  (text) => new URLSearchParams({ '': text }).toString().slice(1),
  uriEscape,
  cgiEscape,
  escapeHtml,
];

/** The value as it is, encoded once and twice, in base64, and each line of it that is long enough to tell. */
export function spellings(value: string): Set<string> {
  const encode = (text: string): string[] => ENCODERS.map((encoder) => encoder(text));
  const all = new Set([...new Set([...encode(value), ...encode(value.trim())])].flatMap(encode));
  if (value.length >= 8) all.add(Buffer.from(value).toString('base64').replace(/=+$/, ''));
  for (const line of value.split('\n')) if (line.trim().length >= 16) all.add(line.trim());
  return all;
}
