// A session's requests in the order in which they were sent, each with where it went and what came of it.
import { isFine } from '../../comparer/kinds.js';
import { httpUrl, portOf } from '../../inferno/address.js';
import {
  hasFailed,
  isDiscovery,
  NO_REPLY,
  ownRequests,
  pathOf,
  resourceTypeIn,
  type OddReplies,
  type OddReply,
} from '../../inferno/requests.js';
import { byCreation, ioOf, type NamedValue, type RequestSummary, type Result } from '../../inferno/types.js';
import { asRecord, asText } from '../../support/values.js';

/**
 * `shut`: it did not get past a login, a rate limit or a gateway. `refused`: the server itself turned it down.
 * `lost`: there was no connection to the server. A test that passed expected its refusals, so those are left out.
 */
export type AnswerSort = 'served' | 'refused' | 'shut' | 'lost';

export interface Call {
  readonly test: Result;
  /** Inferno keeps no request that got no reply. */
  readonly request?: RequestSummary;
  readonly reply?: OddReply;
  readonly answer: AnswerSort;
  readonly place: 'discovery' | 'token' | 'data';
  /** A resource type, or else the folder of its URL. Empty when it is not known what was asked for. */
  readonly endpoint: string;
  /** The URL among the inputs that it is under. */
  readonly base?: string;
}

const SHUT = [401, 407, 429, 502, 503, 504];

/** The FHIR client keeps no headers of a reply whose certificate it refused, and Inferno stumbles over that. */
export const UNTRUSTED = /certificate verify failed|undefined method .map' for nil[^]*from_fhir_client_reply/;

const addressOf = (url = ''): string | undefined => {
  const parsed = httpUrl(url);
  return parsed && `${parsed.hostname}:${portOf(parsed)}`;
};

const bare = (url: string): string => pathOf({ url }).replace(/\/+$/, '').toLowerCase();

/** What the inputs and outputs say of the server. Among `urls`, the one named `url` is first. */
function addressesIn(values: readonly NamedValue[]): { urls: string[]; tokenUrls: Set<string> } {
  const distinct = new Map(
    values.map(({ name, value }) => [`${name} ${asText(value)}`, { name, text: asText(value).trim() }]),
  );
  const texts = [...distinct.values()].sort((a, b) => Number(b.name === 'url') - Number(a.name === 'url'));
  const tokenUrls = texts.flatMap(({ name, text }) => {
    const fields = text.includes('"token_') ? asRecord(text) : undefined;
    return /token_(?:url|endpoint)$/i.test(name) ? text : asText(fields?.token_url ?? fields?.token_endpoint) || [];
  });
  const urls = texts.map(({ text }) => text).filter((text) => /^https?:\/\/\S+$/.test(text));
  return { urls: [...new Set([...urls, ...tokenUrls])], tokenUrls: new Set(tokenUrls.map(bare)) };
}

function answerTo(request: RequestSummary, reply?: OddReply): AnswerSort {
  if (reply?.sort === 'page' || SHUT.includes(request.status ?? 502)) return 'shut';
  return hasFailed(request) ? 'refused' : 'served';
}

/** `data` are the session's own values, since results leave large ones out. */
export function trafficOf(
  results: readonly Result[],
  data: readonly NamedValue[],
  replies: OddReplies = new Map(),
): Call[] {
  const { urls, tokenUrls } = addressesIn([...results.flatMap(ioOf), ...data]);
  const bases = urls.filter((url) => !tokenUrls.has(bare(url))).sort((a, b) => bare(a).length - bare(b).length);

  const sent = (test: Result, request: RequestSummary): Call => {
    const [path, reply] = [pathOf(request), replies.get(request.id ?? '')];
    const base = bases.findLast(
      (url) => `${bare(path)}/`.startsWith(`${bare(url)}/`) && !/\/[A-Z][a-z]\w+\/[^/]+$/.test(url),
    );
    const type = resourceTypeIn(request, base ? bare(base).length : 0);
    const place = tokenUrls.has(bare(path)) ? 'token' : isDiscovery(request) ? 'discovery' : 'data';
    // After a redirect, Inferno keeps only the page's own URL.
    const folder = reply?.sort === 'page' ? '' : path.replace(/[^/]*$/, '');
    const endpoint = place === 'data' ? (type ?? folder) : place;
    return { test, request, reply, answer: answerTo(request, reply), place, endpoint, base: endpoint ? base : urls[0] };
  };

  // A test may follow a link to another host, whose absence is the server's own fault.
  const asked = results.flatMap(ownRequests).filter((request) => !hasFailed(request));
  const ownAddresses = new Set([urls[0], ...asked.map(({ url }) => url)].map(addressOf));
  const unanswered = (test: Result): Call[] => {
    const words = isFine(test.result) ? '' : (test.result_message ?? '');
    if (!NO_REPLY.test(words) && !UNTRUSTED.test(words)) return [];
    const [, address] = /connection to (\S+:\d+)/.exec(words) ?? [];
    if (address && !ownAddresses.has(address) && asked.some((request) => !isDiscovery(request))) return [];
    const isLost = address !== undefined || asked.length === 0;
    const base = address ? (urls.find((url) => addressOf(url) === address) ?? address) : urls[0];
    return [{ test, answer: isLost ? 'lost' : 'shut', place: 'data', endpoint: '', base }];
  };

  return results
    .toSorted(byCreation)
    .flatMap((test) => [...ownRequests(test).map((request) => sent(test, request)), ...unanswered(test)])
    .filter(({ test, answer }) => answer === 'served' || !isFine(test.result));
}
