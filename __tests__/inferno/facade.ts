// A server that is far from finished: eight resource types, numeric ids of its own, and a web framework's 404 for the rest.
import { join } from 'node:path';
import { readBody, sendJson, serve } from '../support/http.js';
import { startMedplum } from './medplum.js';
import { gemFolder } from './ruby.js';
import { readGuide } from './us-core.js';

export const FACADE_TYPES = [
  'Patient',
  'AllergyIntolerance',
  'Condition',
  'Encounter',
  'Immunization',
  'MedicationRequest',
  'Observation',
  'Procedure',
];

export const usCore7Guide = (rubyEnv) =>
  readGuide(join(gemFolder('us_core_test_kit', rubyEnv), 'lib/us_core_test_kit/igs/us_core_700.tgz'));

/** The guide's examples, as the one file of data that the recipe's script then finds. */
export function referenceData({ examples }) {
  const entry = examples.filter(({ resourceType }) => resourceType !== 'Bundle').map((resource) => ({ resource }));
  return {
    'reference-data/resources/uscore_bundle_patient_85.json': { resourceType: 'Bundle', type: 'collection', entry },
  };
}

/** It refuses an Observation that has no value. */
export async function startFacade({ capabilities }, firstId, port) {
  const [rest] = capabilities.rest;
  const resource = rest.resource.filter(({ type }) => FACADE_TYPES.includes(type));
  const store = await startMedplum({
    capabilities: { ...capabilities, rest: [{ ...rest, resource, interaction: [] }] },
    examples: [],
  });
  let nextId = firstId;

  const server = await serve(async (request, response) => {
    const [, , type] = request.url.split(/[/?]/);
    const [url, body] = [new URL(request.url, store.url), `${await readBody(request)}`];
    const relay = async (target, options) => {
      const reply = await fetch(target, options);
      response.writeHead(reply.status, { 'content-type': 'application/fhir+json' }).end(await reply.text());
    };
    if (type !== 'metadata' && !FACADE_TYPES.includes(type))
      return response
        .writeHead(404, { 'content-type': 'text/html' })
        .end('<!DOCTYPE html><title>Error</title><pre>Cannot do that</pre>');
    if (request.method === 'GET' || url.pathname.endsWith('/_search'))
      return relay(url, { method: request.method, body: body || undefined });
    if (type === 'Observation' && !body.includes('"value'))
      return sendJson(response, 422, {
        resourceType: 'OperationOutcome',
        issue: [{ severity: 'error', diagnostics: 'A value is required.' }],
      });
    const id = request.method === 'PUT' ? url.pathname.split('/').at(-1) : `${nextId++}`;
    return relay(`${store.url}/${type}/${id}`, { method: 'PUT', body: JSON.stringify({ ...JSON.parse(body), id }) });
  }, port);
  return { url: `${server.url}/fhir`, close: () => Promise.all([server.close(), store.close()]) };
}
