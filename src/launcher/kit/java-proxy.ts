// A JVM ignores https_proxy and its like, so the validator gets them as Java's own settings.
import { lookup } from 'node:dns/promises';
import { proxyFrom } from '../../support/http/network.js';
import { httpUrl, isLoopback, portOf } from '../../support/http/urls.js';

/** Java has a wildcard at either end, and neither ports nor networks. */
function patternsFor(entry: string): string[] {
  const [, address, bits] = /^(\d+(?:\.\d+){3})\/(\d+)$/.exec(entry) ?? [];
  if (address)
    return Number(bits) % 8 === 0
      ? [[...address.split('.').slice(0, Number(bits) / 8), '*'].slice(0, 4).join('.')]
      : [];
  const host = entry.replace(/^\*?\./, '').replace(/^([^:]+):\d+$/, '$1');
  if (/^[\d.]+$|^\*$/.test(host)) return [host];
  return /^[\w.-]+$/.test(host) ? [host, `*.${host}`] : [];
}

/** The validator refuses a proxy whose name has a private address, but takes that address itself. */
async function withAddress(url: URL): Promise<URL> {
  const found = await lookup(url.hostname, { family: 4 }).catch(() => undefined);
  return found ? new URL(`${url.protocol}//${found.address}:${portOf(url)}`) : url;
}

/** None for a proxy on loopback, which a container cannot reach. Java takes no password in this way. */
async function optionsFor(scheme: string): Promise<string[]> {
  const named = httpUrl(proxyFrom(`${scheme}_proxy`) ?? '');
  const url = named && (await withAddress(named));
  return url && !isLoopback(url)
    ? [`-D${scheme}.proxyHost=${url.hostname}`, `-D${scheme}.proxyPort=${portOf(url)}`]
    : [];
}

export async function javaProxyOptions(): Promise<string[]> {
  const proxies = (await Promise.all(['http', 'https'].map(optionsFor))).flat();
  const { no_proxy: lower, NO_PROXY: upper } = process.env;
  const entries = [lower, upper].find(Boolean)?.split(/[\s,]+/) ?? [];
  const direct = new Set(['localhost', '127.*', ...entries.flatMap(patternsFor)]);
  return proxies.length > 0 ? [...proxies, `-Dhttp.nonProxyHosts=${[...direct].join('|')}`] : [];
}
