// One request of a test and its reply, as facts.
import { pathOf } from '../../inferno/requests.js';
import type { RequestSummary, StoredResult } from '../../inferno/types.js';
import { httpUrl, splitUrl } from '../../support/http/urls.js';
import { clip } from '../../support/text.js';
import { asText } from '../../support/values.js';
import type { Addresses } from './addresses.js';
import type { ReplyFacts } from './replies.js';

export type Interaction = 'read' | 'search' | 'write' | 'operation' | 'token' | 'discovery' | 'other';

export interface Exchange {
  readonly request: RequestSummary;
  readonly interaction: Interaction;
  readonly resourceType?: string;
  /** For a read: the resource, as `Patient/123`. */
  readonly resource?: string;
  /** The URL among the session's inputs that it is under. Absent when the test followed a link elsewhere. */
  readonly base?: string;
  /** What stands before the resource type in its URL. */
  readonly ownBase: string;
  readonly query: URLSearchParams;
  /** The names of its parameters, those in a form too. */
  readonly parameters: readonly string[];
  /** What a server must support to serve it, besides its resource type: each parameter, and the like of `POST`. */
  readonly features: readonly string[];
  /** Absent when it was not fetched from Inferno. */
  readonly reply?: ReplyFacts;
  /** Without the base, and without the values, which differ by patient: `GET /Goal?patient=…`. */
  readonly name: string;
  /** The same with the values, for a title. */
  readonly shown: string;
}

export const POST_SEARCH = 'POST';
export const CHAINING = 'chained parameters';
export const REVERSE_CHAINING = '_has';
export const INCLUDES = ['_include', '_revinclude'];

const RESOURCE_PATH = /\/([A-Z][a-z]\w+)(?:\/([^/]*)|$)/;

/** Servers answer these to anyone, often from a file. */
const DISCOVERY = /\/(?:metadata\/?$|\.well-known\/)/;

function interactionOf(verb: string, path: string, type?: string, id?: string): Interaction {
  if (DISCOVERY.test(path)) return 'discovery';
  if (/\/(?:\$|%24)[\w-]+$/.test(path)) return 'operation';
  if (!type) return 'other';
  if (id === '_search' || (verb === 'GET' && !id)) return 'search';
  return verb === 'GET' ? 'read' : 'write';
}

const featureOf = (parameter: string): string =>
  parameter.startsWith('_has:') ? REVERSE_CHAINING : parameter.includes('.') ? CHAINING : parameter;

/** Without a known base, a path is shown from its resource type on, or else by its last segment. */
const shownPath = (path: string): string =>
  /\/(?:[A-Z][a-z]\w+(?:\/|$)|\.well-known\/).*/s.exec(path)?.[0] ?? /\/[^/]*\/?$/.exec(path)?.[0] ?? '/';

export function parseExchange(request: RequestSummary, addresses: Addresses, reply?: ReplyFacts): Exchange {
  const { url = '' } = request;
  const verb = request.verb?.toUpperCase() ?? 'GET';
  const located = addresses.locate(url);
  const path = located?.path || shownPath(httpUrl(url)?.pathname ?? pathOf(request));
  const [, type, id] = RESOURCE_PATH.exec(path) ?? [];
  const interaction =
    addresses.isTokenUrl(url) || (verb === 'POST' && path.endsWith('/token'))
      ? 'token'
      : interactionOf(verb, path, type, id);

  const query = new URLSearchParams(splitUrl(url).query);
  const isSearch = interaction === 'search';
  const parameters = [...new Set([...query.keys(), ...(isSearch ? (reply?.formParameters ?? []) : [])])];
  // A discovery document's URL comes from the server, so any part of it may be what is wrong.
  const place = interaction === 'discovery' && !located ? pathOf(request) : path;
  const withValues = [...query].map((parameter) => parameter.join('=')).join('&');
  const shownQuery = [...new Set(query.keys())].map((name) => `${name}=…`).join('&');
  return {
    request,
    interaction,
    resourceType: interaction === 'token' ? undefined : type,
    resource: interaction === 'read' ? `${type ?? ''}/${id ?? ''}` : undefined,
    base: located?.base,
    ownBase: pathOf(request).slice(0, -path.length),
    shown: clip(`${verb} ${place}${withValues && `?${withValues}`}`, 120),
    query,
    parameters,
    features: isSearch ? [...(verb === 'POST' ? [POST_SEARCH] : []), ...new Set(parameters.map(featureOf))] : [],
    reply,
    name: clip(`${verb} ${path}${shownQuery && `?${shownQuery}`}`, 200),
  };
}

/** The ids that a test was given or asked for. */
export function idsUsedBy({ inputs, requests, test_session_id: session }: StoredResult): Set<string> {
  const given = (inputs ?? [])
    .filter(({ name }) => /(?:^|_)ids?$/.test(name))
    .flatMap(({ value }) => asText(value).split(','));
  const read = (requests ?? []).map((request) => RESOURCE_PATH.exec(pathOf(request))?.[2] ?? '');
  return new Set([...given, ...read, session ?? ''].map((id) => id.trim()).filter(Boolean));
}
