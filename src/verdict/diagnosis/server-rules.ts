// Whether the server under test was there to be judged, and if not, what to tell its owner.
import { httpUrl } from '../../inferno/address.js';
import { isDiscovery, NO_REPLY, pathOf, refusedRequests, servedRequests } from '../../inferno/requests.js';
import type { RequestSummary, StoredResult } from '../../inferno/types.js';
import { error, type Problem } from '../../support/problem.js';
import { TRUST_ADVICE } from '../../support/trust.js';
import { asText, clip, groupBy } from '../../support/values.js';

export interface ServerOutage {
  readonly problem: Problem;
  /** The places that answered, if each gave nothing but 500: a fault there, perhaps, and not of all the server. */
  readonly crashedEndpoints: number;
}

/** The FHIR client keeps no headers of a reply whose certificate it refused, and Inferno stumbles over that. */
const UNTRUSTED = /certificate verify failed|undefined method .map' for nil[^]*from_fhir_client_reply/;
const UNKNOWN_HOST = /getaddrinfo|Name or service not known/;

const SHUT = [401, 403, 407, 429, 502, 503, 504];

const addressOf = ({ hostname, port, protocol }: URL): string =>
  `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`;
const addressIn = (words: string): string | undefined => /connection to (\S+:\d+)/.exec(words)?.[1];

/** The URLs that the tests were given, the one named `url` first. */
function givenUrls(results: readonly StoredResult[]): string[] {
  const inputs = results.flatMap((result) => result.inputs ?? []);
  const ranked = inputs.toSorted((a, b) => Number(b.name === 'url') - Number(a.name === 'url'));
  return [...new Set(ranked.map(({ value }) => asText(value).trim()))].filter((text) => /^https?:\/\/\S+$/.test(text));
}

const outage = (happened: string, ...hint: string[]): Problem =>
  error(`${happened}, so the server was not judged`, { hint: hint.filter(Boolean).join('\n'), cause: 'server' });

function unreached(result: StoredResult): Problem {
  const words = result.result_message ?? '';
  const [urls, address] = [givenUrls([result]), addressIn(words)];
  const isAtAddress = (text: string): boolean => [httpUrl(text)].some((url) => url && addressOf(url) === address);

  if (UNTRUSTED.test(words)) {
    const url = urls.find((text) => text.startsWith('https:')) ?? 'your server';
    return outage(`Inferno does not trust the certificate of ${url}`, TRUST_ADVICE);
  }
  const url = (address ? urls.find(isAtAddress) : urls[0]) ?? address ?? 'your server';
  if (UNKNOWN_HOST.test(words))
    return outage(
      `the host of ${url} is unknown`,
      "Check its spelling. Inferno cannot see a container's name: publish its port, and use localhost.",
    );
  if (/Connection refused/.test(words))
    return outage(
      `nothing listens at ${url}: the connection was refused`,
      'Check the URL and its port, and that the server is up before the tests start and stays up. A setup request with wait does the first.',
    );
  const reason = NO_REPLY.exec(words.replace(/Failed to open TCP connection/, ''))?.[0] ?? 'no connection';
  return outage(`${url} gave no reply (${reason})`, "Check the URL, its scheme, and the server's own log.");
}

function adviceFor(status: number): string {
  if ([401, 403, 407].includes(status))
    return 'Check the credentials in the inputs: that a token is given, is still valid, and has the scopes.';
  if (status === 404)
    return 'Check the URL, which must be the FHIR base, path included, and that the server has its data.';
  if (status === 429) return "Raise the server's rate limit for the tests.";
  return status >= 500
    ? 'Check that the server has finished starting, and read its log.'
    : "Check the URL and the server's own log.";
}

function turnedDown(refused: readonly RequestSummary[], results: readonly StoredResult[], reply?: string): Problem {
  const [{ verb = 'GET', url = '', status } = {}] = refused;
  const base = givenUrls(results).find((given) => url.startsWith(given)) ?? httpUrl(url)?.origin ?? url;
  const statuses = [...new Set(refused.map((request) => request.status ?? 'nothing'))].slice(0, 3).join(' or ');
  return outage(
    `${base} answered ${statuses} to every request`,
    `${verb.toUpperCase()} ${clip(url, 200)} answered ${status ?? 'nothing'}${reply ? `: ${clip(reply.replace(/\s+/g, ' ').trim(), 300)}` : '.'}`,
    adviceFor(status ?? 500),
    'If this script tests a failing server on purpose, set server_may_fail: true under comparison_config.',
  );
}

/** `/fhir/Patient/1` and `/fhir/Patient/_search` are one endpoint. */
const endpointOf = (request: RequestSummary): string => pathOf(request).replace(/(\/[A-Z][a-z]\w+)\/.*/s, '$1');

/** `reply` is the body of the first request that was turned down. */
export function serverOutage(results: readonly StoredResult[], reply?: string): ServerOutage | undefined {
  const served = servedRequests(results);
  const answering = new Set(served.flatMap(({ url = '' }) => httpUrl(url) ?? []).map(addressOf));
  // Beside requests that were served, only the loss of that same server counts: a test may follow a link elsewhere.
  const isLost = ({ result, result_message: message }: StoredResult): boolean => {
    const words = result === 'pass' ? '' : (message ?? '');
    return served.length > 0 ? answering.has(addressIn(words) ?? '') : NO_REPLY.test(words) || UNTRUSTED.test(words);
  };
  const lost = results.find(isLost);
  if (lost) return { problem: unreached(lost), crashedEndpoints: 0 };

  const refused = refusedRequests(results);
  // A discovery document that is missing or broken has been judged. One behind a shut door has not.
  const isTelling = (request: RequestSummary): boolean =>
    !isDiscovery(request) || (SHUT.includes(request.status ?? 0) && !results.some(({ result }) => result === 'pass'));
  if (served.length > 0 || !refused.some(isTelling)) return undefined;
  const onlyCrashed = refused.every(({ status }) => status === 500);
  return {
    problem: turnedDown(refused, results, reply),
    crashedEndpoints: onlyCrashed ? groupBy(refused, endpointOf).size : 0,
  };
}
