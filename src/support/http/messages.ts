// What the headers and the body of an HTTP message say.

export interface Header {
  name: string;
  value: string;
}

export const headerList = (headers: Record<string, string>): Header[] =>
  Object.entries(headers).map(([name, value]) => ({ name, value }));

/** `wanted` is in lower case. */
export const headerIn = (headers: readonly Header[] | null | undefined, wanted: string): string | undefined =>
  headers?.find(({ name }) => name.toLowerCase() === wanted)?.value;

/** The name of the first tag, after any comments and XML declaration. */
const FIRST_TAG = /^(?:\s|<!--(?:(?!-->)[^])*-->|<\?[^>]*>)*<(!doctype html|\w+)/i;
const HTML_TAG =
  /^(?:!doctype html|html|head|body|meta|title|link|script|style|iframe|form|table|div|center|h\d|br|a|b|p)$/i;

/** Whether a body is HTML, as a gateway or a sign-in page sends it, whatever its `Content-Type` says. */
export const isWebPage = (body: string): boolean => HTML_TAG.test(FIRST_TAG.exec(body.slice(0, 50_000))?.[1] ?? '');

/** A server may keep a search's result for a minute, an empty one too. */
export const NO_CACHE = { 'cache-control': 'no-cache' };
