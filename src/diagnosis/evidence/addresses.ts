// What a session's inputs and outputs say of where its server is.
import type { NamedValue } from '../../inferno/types.js';
import { httpUrl, portOf, withoutQuery } from '../../support/http/urls.js';
import { startsWithPlaceholder } from '../../support/secrets/secrets.js';
import { asRecord, asText } from '../../support/values.js';

/** As `host:port`. */
export function addressOf(url = ''): string | undefined {
  const parsed = httpUrl(url);
  return parsed && `${parsed.hostname}:${portOf(parsed)}`;
}

const comparable = (url: string): string => withoutQuery(url).replace(/\/$/, '').toLowerCase();

function tokenUrlIn(name: string, text: string): string[] {
  if (/token_(?:url|endpoint)$/i.test(name)) return [text];
  const fields = text.includes('"token_') ? asRecord(text) : undefined;
  return [asText(fields?.token_url ?? fields?.token_endpoint)].filter(Boolean);
}

/** A URL, or the placeholder of one that is secret. */
const isAddress = ({ name, text }: { name: string; text: string }): boolean =>
  /^https?:\/\/\S+$/.test(text) || (startsWithPlaceholder(text) && /url|uri|endpoint|base|server/i.test(name));
const OF_ONE_RESOURCE = /\/[A-Z][a-z]\w+\/[^/]+$/;

export class Addresses {
  /** The one named `url` is first. */
  readonly urls: readonly string[];
  private readonly tokenUrls: ReadonlySet<string>;
  /** The longest first. */
  private readonly bases: readonly string[];

  constructor(values: readonly NamedValue[]) {
    const texts = values.map(({ name, value }) => ({ name, text: asText(value).trim() }));
    const distinct = [...new Map(texts.map((named) => [`${named.name} ${named.text}`, named])).values()];
    const ordered = distinct.sort((a, b) => Number(b.name === 'url') - Number(a.name === 'url'));
    const tokenUrls = ordered.flatMap(({ name, text }) => tokenUrlIn(name, text));
    this.urls = [...new Set([...ordered.filter(isAddress).map(({ text }) => text), ...tokenUrls])];
    this.tokenUrls = new Set(tokenUrls.map(comparable));
    this.bases = this.urls
      .filter((url) => !this.isTokenUrl(url) && !OF_ONE_RESOURCE.test(url))
      .sort((a, b) => comparable(b).length - comparable(a).length);
  }

  isTokenUrl(url: string): boolean {
    return this.tokenUrls.has(comparable(url));
  }

  /** The given URL that a request is under, and the path after it. An endpoint that was given whole is its own base last. */
  locate(url: string): { base: string; path: string } | undefined {
    const own = comparable(url);
    const base =
      this.bases.find((candidate) => own.startsWith(`${comparable(candidate)}/`)) ??
      this.bases.find((candidate) => own === comparable(candidate));
    return base === undefined ? undefined : { base, path: withoutQuery(url).slice(comparable(base).length) };
  }
}
