// The forms in which a secret may stand in a text, besides the escapes of its characters.
import { unescape } from 'node:querystring';
import { httpUrl, portOf } from '../http/urls.js';
import { looksLikeToken } from './names.js';

/** How Ruby names the host of a URL that it cannot reach. */
function hostForms(value: string): string[] {
  const url = httpUrl(value.trim());
  return url ? [`connection to ${url.hostname}:${portOf(url)}`, `"${url.hostname}" port ${portOf(url)}`] : [];
}

const base64Of = (text: string): string => Buffer.from(text).toString('base64').replace(/=+$/, '');

/** A value, trimmed too, in base64, and each line of it that is long enough to tell. */
export function formsOf(value: string): string[] {
  const lines = value.split('\n').map((line) => line.trim());
  const base64 = value.length >= 8 ? [base64Of(value)] : [];
  return [value, value.trim(), ...base64, ...hostForms(value), ...lines.filter(({ length }) => length >= 16)];
}

/**
 * The characters that a value alone decides in the base64 of a longer text, such as `Basic` credentials. Base64 takes
 * three bytes at a time, so they differ with the place at which the value starts.
 */
export function formsInsideBase64(value: string): string[] {
  const bytes = Buffer.from(value);
  const forms = [0, 1, 2].map((skipped) => {
    const rest = bytes.subarray(skipped);
    return rest.subarray(0, rest.length - (rest.length % 3)).toString('base64');
  });
  return forms.filter(({ length }) => length >= 8);
}

/** What may be quoted without the rest: the token after a scheme or a header's name, and the telling parts of a URL. */
export function partsOf(value: string): string[] {
  const url = httpUrl(value.trim());
  if (!url)
    return (
      /^(?:[\w-]+: *(?:\w+ +)?|(?:Bearer|Basic|DPoP|Token|Api-?Key) +)(\S{4,})$/i.exec(value.trim())?.slice(1) ?? []
    );
  const segments = [...url.pathname.split('/').map((segment) => unescape(segment)), ...url.searchParams.values()];
  const isDistinct = (part: string): boolean => part.length >= 8 || (part.length >= 5 && looksLikeToken(part));
  return [...segments, unescape(url.password)].filter(isDistinct);
}
