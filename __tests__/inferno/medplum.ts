import { randomUUID } from 'node:crypto';
import { getStatus, indexSearchParameterBundle, indexStructureDefinitionBundle } from '@medplum/core';
import { readJson, SEARCH_PARAMETER_BUNDLE_FILES } from '@medplum/definitions';
import { FhirRouter, MemoryRepository } from '@medplum/fhir-router';
import { readBody, serve } from '../support/http.js';

/** Medplum wants a reference's type, and searches only by GET. */
function asMedplumTakesIt(request, body) {
  const url = new URL(request.url.replace(/^\/fhir/, ''), 'http://fhir');
  const query = new URLSearchParams(`${url.search.slice(1)}&${body}`);
  const patient = query.get('patient');
  if (patient && !patient.includes('/')) query.set('patient', `Patient/${patient}`);
  const path = url.pathname.replace(/\/_search$/, '');
  return { method: 'GET', url: `${path}?${query}`, pathname: '', params: {}, query: {}, body: undefined };
}

/** Medplum's server answers `_revinclude`, but its repository in memory passes over it. */
async function withProvenances(bundle, repository) {
  const found = new Set(bundle.entry?.map(({ resource }) => `${resource.resourceType}/${resource.id}`));
  const all = await repository.searchResources({ resourceType: 'Provenance', count: 1000 });
  const included = all
    .filter(({ target }) => target.some(({ reference }) => found.has(reference)))
    .map((resource) => ({ resource, search: { mode: 'include' } }));
  return included.length > 0 ? { ...bundle, entry: [...bundle.entry, ...included] } : bundle;
}

export function indexDefinitions() {
  for (const name of ['types', 'resources']) indexStructureDefinitionBundle(readJson(`fhir/r4/profiles-${name}.json`));
  for (const file of SEARCH_PARAMETER_BUNDLE_FILES) indexSearchParameterBundle(readJson(file));
}

/**
 * Medplum's in-memory FHIR server, with a guide's capabilities and examples.
 * `PUT /broken/TYPE` makes a type's reads and searches answer 500, and `DELETE /broken` repairs them all. Set `answersAll` to
 * a status for it to answer that to everything. With `secret`, it wants a token from `/token`, which it gives for that
 * client secret or for any signed assertion.
 */
export async function startMedplum({ capabilities, examples }, port = 0, { tls, secret } = {}) {
  indexDefinitions();
  const [repository, router, broken] = [new MemoryRepository(), new FhirRouter(), new Set()];
  for (const resource of examples) await repository.updateResource(resource);

  const grant = (form) => {
    if (form.get('client_secret') !== secret && !form.get('client_assertion'))
      return [401, { error: 'invalid_client' }];
    medplum.tokens.push(`PLANTED${randomUUID()}`);
    return [200, { access_token: medplum.tokens.at(-1), token_type: 'Bearer', expires_in: 3600 }];
  };
  const answer = async (request) => {
    const [, root, type] = request.url.split(/[/?]/);
    if (root === 'broken') return [200, { done: Boolean(type ? broken.add(type) : (broken.clear() ?? true)) }];
    if (medplum.answersAll)
      return [medplum.answersAll, { resourceType: 'OperationOutcome', issue: [{ diagnostics: 'Not now.' }] }];
    if (type === 'metadata') return [200, capabilities];
    if (root === 'token') return grant(new URLSearchParams(`${await readBody(request)}`));
    if (secret && !medplum.tokens.includes(request.headers.authorization?.slice('Bearer '.length)))
      return [401, { resourceType: 'OperationOutcome' }];
    const issue = [{ severity: 'fatal', code: 'exception', diagnostics: `The index of ${type} is corrupt.` }];
    const body = await readBody(request);
    const isWrite = request.method !== 'GET' && !request.url.includes('/_search');
    if (broken.has(type) && !isWrite) return [500, { resourceType: 'OperationOutcome', issue }];
    const taken = isWrite
      ? {
          method: request.method,
          url: request.url.replace(/^\/fhir\/?/, '/'),
          pathname: '',
          params: {},
          query: {},
          body: body.length > 0 ? JSON.parse(body) : undefined,
        }
      : asMedplumTakesIt(request, body);
    const [outcome, resource] = await router.handleRequest(taken, repository);
    if (resource && taken.url.includes('_revinclude=Provenance'))
      return [200, await withProvenances(resource, repository)];
    return [getStatus(outcome), resource ?? outcome];
  };
  const { url, close, server } = await serve(
    async (request, response) => {
      const [status, body] = await answer(request);
      response.writeHead(status, { 'content-type': 'application/fhir+json' }).end(JSON.stringify(body));
    },
    port,
    tls,
  );
  const medplum = { url: `${url}/fhir`, close, server, answersAll: undefined, broken, tokens: [] };
  return medplum;
}
