// Reads and edits the JSON of a resource. A decimal keeps its digits, since FHIR tells 1.50 from 1.5.
import { unescape } from 'node:querystring';
import { LosslessNumber, parse, stringify } from 'lossless-json';
import { isRecord } from '../../../support/values.js';

export type Json = Record<string, unknown>;

/** A number that `JSON.parse` may not give back as it is written. */
const FRAGILE_NUMBER = /(?:"\s*:|[,[])\s*-?(?:\d+\.\d*0(?!\d)|[\d.]{16}|0\.0{6}|[\d.]+[eE][+-]?\d+\s*[,}\]])/;

/** `write` turns the document, or any part of it, back into text. `parsed` is what `JSON.parse` gave, if the caller has that. */
export function parseExactly(text: string, parsed?: unknown): { json: Json; write: (value: unknown) => string } {
  if (!FRAGILE_NUMBER.test(text))
    return { json: (parsed ?? JSON.parse(text)) as Json, write: (value) => JSON.stringify(value) };
  const options = {
    parseNumber: (digits: string) => new LosslessNumber(digits),
    onDuplicateKey: ({ newValue }: { newValue: unknown }) => newValue,
  };
  return { json: parse(text, null, options) as Json, write: (value) => stringify(value) ?? '' };
}

/** A Reference, or an Attachment that points at a resource. */
export interface Link {
  readonly element: Json;
  readonly key: 'reference' | 'url';
  readonly target: string;
}

function linkOf(element: Json): Link | undefined {
  const { reference, url } = element;
  if (typeof reference === 'string' && !reference.startsWith('#'))
    return { element, key: 'reference', target: reference };
  if (typeof url !== 'string' || 'resourceType' in element) return undefined;
  const isExtension =
    !('contentType' in element) && Object.keys(element).some((key) => /^(?:value|extension$)/.test(key));
  const namesResource = /^urn:uuid:|(?:^|\/)[A-Z][A-Za-z]+\/[\w.-]+$/.test(url);
  return namesResource && !isExtension ? { element, key: 'url', target: url } : undefined;
}

/** A reference in the search of a conditional write. An identifier may look like one. */
const IN_SEARCH = /(?<=(?:^|&)(?!identifier)[^=&]+=)(?:urn(?::|%3A)uuid(?::|%3A)|[A-Z][A-Za-z]+(?:\/|%2F))[\w.-]+/gi;

export const referencesInSearch = (search = ''): string[] =>
  search.match(IN_SEARCH)?.map((found) => unescape(found)) ?? [];

export const withReferences = (search: string, resolve: (target: string) => string | undefined): string =>
  search.replace(IN_SEARCH, (found) => resolve(unescape(found)) ?? found);

/** The links inside a Bundle are its own affair, so they are left out. */
export function linksIn(resource: unknown): Link[] {
  const links: Link[] = [];
  const pending = [resource];
  for (const value of pending) {
    if (isRecord(value) && value.resourceType === 'Bundle') continue;
    const link = isRecord(value) && linkOf(value);
    if (link) links.push(link);
    for (const inner of Object.values(value as object)) if (typeof inner === 'object' && inner) pending.push(inner);
  }
  return links;
}

/** Takes the target out. The element stays, because it may be required. */
export function unlink({ element, key }: Link, text: string): void {
  Reflect.deleteProperty(element, key);
  element[key === 'reference' ? 'display' : 'title'] ??= text;
}
