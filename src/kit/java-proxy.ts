// A JVM ignores https_proxy and its like, so the validator gets them as Java's own settings.
import { httpUrl, portOf } from '../inferno/address.js';
import { isLoopback, proxyFrom } from '../support/network.js';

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

/** None for a proxy on loopback, which a container cannot reach. Java takes no password in this way. */
export function javaProxyOptions(): string[] {
  const proxies = ['http', 'https'].flatMap((scheme) => {
    const url = httpUrl(proxyFrom(`${scheme}_proxy`) ?? '');
    return url && !isLoopback(url)
      ? [`-D${scheme}.proxyHost=${url.hostname}`, `-D${scheme}.proxyPort=${portOf(url)}`]
      : [];
  });
  const { no_proxy: lower, NO_PROXY: upper } = process.env;
  const entries = [lower, upper].find(Boolean)?.split(/[\s,]+/) ?? [];
  const direct = new Set(['localhost', '127.*', ...entries.flatMap(patternsFor)]);
  return proxies.length > 0 ? [...proxies, `-Dhttp.nonProxyHosts=${[...direct].join('|')}`] : [];
}
