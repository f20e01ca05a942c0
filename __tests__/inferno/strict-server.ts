// A gateway that makes Medplum's server as strict about writes as other servers are reported to be.
import { readBody, sendJson, serve } from '../support/http.js';
import { startMedplum } from './medplum.js';

export const RULES = ['reference checks', 'no client ids', 'no numeric ids', '500 entries', 'no transactions'];

const outcome = (diagnostics) => ({
  resourceType: 'OperationOutcome',
  issue: [{ severity: 'error', code: 'processing', diagnostics }],
});

/** Those within a stored Bundle are no server's concern. */
export const referencesIn = (resource) =>
  resource.resourceType === 'Bundle'
    ? []
    : [...JSON.stringify(resource).matchAll(/"reference":"([^"#][^"]*)"/g)].map(([, reference]) => reference);

/** `stored` has what was written, by `Type/id`. */
export async function startStrictServer(rules, { guide, offersBatch = true, isChecked = () => true } = {}) {
  const capabilities = structuredClone(guide?.capabilities) ?? { resourceType: 'CapabilityStatement', rest: [{}] };
  capabilities.rest[0].interaction = offersBatch ? [{ code: 'batch' }] : [];
  const medplum = await startMedplum({ capabilities, examples: [] });
  const [stored, calls] = [new Map(), []];
  const forward = async (method, path, body, headers = {}) => {
    const response = await fetch(`${medplum.url}${path}`, { method, body, headers });
    return [response.status, await response.json()];
  };

  /** `exists` goes by what was there when the request came, since the entries of a batch may not rely on each other. */
  const refusalOf = ({ resource, request: { method, url } }, exists) => {
    const isNewId = method === 'PUT' && !url.includes('?') && !stored.has(url);
    if (isNewId && rules.includes('no client ids')) return [405, 'This server chooses its own ids'];
    if (isNewId && rules.includes('no numeric ids') && /\/\d+$/.test(url)) return [400, 'HAPI-0960'];
    const dangling = referencesIn(resource).find((reference) => isChecked(reference) && !exists(reference));
    return dangling && rules.includes('reference checks') ? [400, `${dangling} does not exist`] : undefined;
  };
  const keep = ({ entry }) => {
    for (const { resource } of entry) if (resource) stored.set(`${resource.resourceType}/${resource.id}`, resource);
    return entry;
  };
  const send = async (type, entry) => {
    if (entry.length === 0) return [];
    const [status, reply] = await forward('POST', '/', JSON.stringify({ resourceType: 'Bundle', type, entry }));
    if (status !== 200) throw new Error(JSON.stringify(reply));
    return keep({ entry: [], ...reply });
  };
  const batch = async (entries) => {
    const refusals = entries.map((entry) => refusalOf(entry, (reference) => stored.has(reference)));
    const taken = await send('batch', entries.filter((_, index) => !refusals[index])); // prettier-ignore
    return refusals.map((refusal) =>
      refusal ? { response: { status: `${refusal[0]}`, outcome: outcome(refusal[1]) } } : taken.shift(),
    );
  };
  /** Medplum's server does this in a transaction, but its router alone does not. */
  const withSearchesResolved = (entries) => {
    const named = [...stored].flatMap(([name, { resourceType, identifier = [] }]) =>
      [identifier].flat().map(({ system, value }) => [`${resourceType}?identifier=${system}|${value}`, name]),
    );
    const names = new Map(named);
    return JSON.parse(JSON.stringify(entries), (key, value) => (key === 'reference' && names.get(value)) || value);
  };
  const bundle = async ({ type, entry }) => {
    if (entry.length > 500 && rules.includes('500 entries')) return [400, outcome('At most 500 entries')];
    if (type === 'batch') return [200, { resourceType: 'Bundle', type: 'batch-response', entry: await batch(entry) }];
    if (rules.includes('no transactions')) return [501, outcome('Transactions are not supported')];
    const own = new Set(entry.flatMap(({ fullUrl, request }) => [fullUrl, request.url]));
    const exists = (reference) => own.has(reference) || stored.has(reference) || reference.includes('?');
    const refusal = entry.map((each) => refusalOf(each, exists)).find(Boolean);
    if (refusal) return [refusal[0], outcome(refusal[1])];
    return [
      200,
      { resourceType: 'Bundle', type: 'transaction-response', entry: await send(type, withSearchesResolved(entry)) },
    ];
  };

  const server = await serve(async (request, response) => {
    const { method, headers } = request;
    const [path, text] = [request.url.replace(/^\/fhir/, ''), `${await readBody(request)}`];
    calls.push(`${method} ${path}`);
    if (method === 'GET' || path.includes('/_search'))
      return sendJson(response, ...(await forward(method, path, text || undefined)));
    if (path.length <= 1) return sendJson(response, ...(await bundle(JSON.parse(text))));
    const asked = { method, url: path.slice(1), ifNoneExist: headers['if-none-exist'] };
    const [{ response: replied, resource }] = await batch([{ resource: JSON.parse(text), request: asked }]);
    sendJson(response, parseInt(replied.status), resource ?? replied.outcome);
  });
  const all = (type) => [...stored.values()].filter(({ resourceType }) => resourceType === type);
  const dangling = () => [...new Set([...stored.values()].flatMap(referencesIn))].filter((each) => !stored.has(each));
  const close = () => Promise.all([server.close(), medplum.close()]);
  return { url: `${server.url}/fhir`, stored, all, dangling, calls, close };
}
