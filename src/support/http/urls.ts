export function httpUrl(text: string, base?: URL): URL | undefined {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url : undefined;
}

export const portOf = ({ port, protocol }: URL): number => Number(port || (protocol === 'https:' ? 443 : 80));

export const isLoopback = ({ hostname }: URL): boolean => /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);

/** The parts before and after the `?` of a URL, which may be relative or hold placeholders. A fragment is dropped. */
export function splitUrl(url = ''): { path: string; query?: string } {
  const [, path = '', query] = /^([^?#]*)(?:\?([^#]*))?/.exec(url) ?? [];
  return { path, query };
}

export const withoutQuery = (url?: string): string => splitUrl(url).path;

/** A text without the queries of its URLs, which would crowd out the rest of a short line. */
export const withoutQueries = (text: string): string => text.replace(/(https?:\/\/[^\s?]*)\?\S*/g, '$1');
