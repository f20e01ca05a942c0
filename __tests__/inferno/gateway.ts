// Stands between a kit and its server, and changes what passes.
import { readBody, serve } from '../support/http.js';

export const outcome = (status, diagnostics = 'Not here.') => ({
  status,
  body: { resourceType: 'OperationOutcome', issue: [{ severity: 'error', code: 'processing', diagnostics }] },
});
export const page = (status, title) => ({ status, body: `<!doctype html><title>${title}</title><h1>${title}</h1>` });
export const HANG_UP = { status: 0 };

/** The resources in a reply. */
export const resourcesIn = ({ body }) =>
  body?.resourceType === 'Bundle'
    ? (body.entry ?? []).map(({ resource }) => resource)
    : body?.resourceType
      ? [body]
      : [];

/** A layer that calls `edit` with each resource of a type, or of any. */
export const editing = (type, edit) => async (asked, next) => {
  const reply = await next(asked);
  for (const resource of resourcesIn(reply))
    if ((type ?? resource.resourceType) === resource.resourceType) edit(resource);
  return reply;
};

/** A layer that gives `reply` to the requests that `fits`. */
export const answering = (fits, reply) => (asked, next) => (fits(asked) ? reply : next(asked));

/** A layer that passes over a parameter, in all requests or in those that `fits`. */
export const ignoring =
  (name, fits = () => true) =>
  (asked, next) => {
    const query = new URLSearchParams([...asked.query].filter(([own]) => own !== name));
    return next(fits(asked) ? { ...asked, query } : asked);
  };

/** The layers of a server that wants a token, and whose references are absolute, under another spelling of its host. */
export function referringElsewhere({ url }) {
  const absolute = (key, value) =>
    key === 'reference' && /^\w+\/[^/]+$/.test(value) ? `${url.replace('127.0.0.1', 'localhost')}/${value}` : value;
  const rewriting = async (asked, next) => {
    const { status, body } = await next(asked);
    return { status, body: JSON.parse(JSON.stringify(body, absolute)) };
  };
  return [answering(({ headers }) => !headers.authorization, outcome(401, 'A token is needed.')), rewriting];
}

async function readRequest(request) {
  const url = new URL(request.url, 'http://gateway');
  const [, , type, id] = url.pathname.split('/');
  const form = `${await readBody(request)}`;
  const query = new URLSearchParams(id === '_search' ? `${url.search.slice(1)}&${form}` : url.search);
  const { method, headers } = request;
  return { method, headers, path: url.pathname, type, id: id === '_search' ? undefined : id, query, form };
}

/**
 * Each of its `layers` takes what was asked, and `next`, which gives the reply of the layers behind it. A search by POST
 * is passed on as a GET. Every resource gets the gateway's URL as `meta.source`, so a validator can tell whose it is.
 */
export async function startGateway(target) {
  const forward = async ({ method, headers: { authorization = '' }, path, query, form }) => {
    const isSearch = path.endsWith('/_search');
    const reply = await fetch(`${new URL(target).origin}${path.replace(/\/_search$/, '')}?${query}`, {
      ...(method !== 'GET' && !isSearch && { method, body: form }),
      headers: { authorization },
    });
    return { status: reply.status, body: await reply.json() };
  };
  const marking = editing(undefined, (resource) => (resource.meta = { ...resource.meta, source: gateway.url }));

  const handler = async (request, response) => {
    const asked = { ...(await readRequest(request)), number: gateway.count++ };
    const pass = [marking, ...gateway.layers].reduceRight((next, layer) => (given) => layer(given, next), forward);
    const { status, body = '', headers } = await pass(asked);
    if (status === HANG_UP.status) return response.destroy();
    const type =
      typeof body === 'string' ? 'text/html' : body.resourceType ? 'application/fhir+json' : 'application/json';
    response
      .writeHead(status, { 'content-type': type, ...headers })
      .end(typeof body === 'string' ? body : JSON.stringify(body));
  };
  let server = await serve(handler);
  const gateway = {
    url: `${server.url}/fhir`,
    layers: [],
    count: 0,
    close: () => server.close(),
    /** Listens again if it was closed, and counts from 0. */
    async reset(layers = []) {
      if (!server.server.listening) server = await serve(handler, server.port);
      Object.assign(gateway, { layers, count: 0 });
    },
  };
  return gateway;
}
