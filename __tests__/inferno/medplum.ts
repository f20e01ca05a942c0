import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { getStatus, indexSearchParameterBundle, indexStructureDefinitionBundle } from '@medplum/core';
import { readJson, SEARCH_PARAMETER_BUNDLE_FILES } from '@medplum/definitions';
import { FhirRouter, MemoryRepository } from '@medplum/fhir-router';
import { readBody, serve } from '../support/http.js';
import { temporaryFolder } from '../support/project.js';

/** The resources of a FHIR package, by their paths in it. */
function unpack(archive) {
  const folder = temporaryFolder();
  execFileSync('tar', ['-xzf', archive, '-C', folder]);
  const read = (path) => JSON.parse(readFileSync(join(folder, 'package', path), 'utf8'));
  const examples = readdirSync(join(folder, 'package/example')).sort();
  return {
    capabilities: read('CapabilityStatement-us-core-server.json'),
    examples: examples.map((name) => read(`example/${name}`)),
  };
}

/** Medplum wants a reference's type, and searches only by GET. */
function asMedplumTakesIt(request, body) {
  const url = new URL(request.url.replace(/^\/fhir/, ''), 'http://fhir');
  const query = new URLSearchParams(`${url.search.slice(1)}&${body}`);
  const patient = query.get('patient');
  if (patient && !patient.includes('/')) query.set('patient', `Patient/${patient}`);
  const path = url.pathname.replace(/\/_search$/, '');
  return { method: 'GET', url: `${path}?${query}`, pathname: '', params: {}, query: {}, body: undefined };
}

/**
 * Medplum's in-memory FHIR server, with the examples of the US Core guide in `archive`.
 * `PUT /broken/TYPE` makes a resource type answer 500, and `DELETE /broken` mends them all.
 */
export async function startMedplum(archive, port = 0) {
  for (const name of ['types', 'resources']) indexStructureDefinitionBundle(readJson(`fhir/r4/profiles-${name}.json`));
  for (const file of SEARCH_PARAMETER_BUNDLE_FILES) indexSearchParameterBundle(readJson(file));
  const { capabilities, examples } = unpack(archive);
  const [repository, router, broken] = [new MemoryRepository(), new FhirRouter(), new Set()];
  for (const resource of examples) await repository.updateResource(resource);

  const answer = async (request) => {
    const [, root, type] = request.url.split(/[/?]/);
    if (root === 'broken') return [200, { done: Boolean(type ? broken.add(type) : (broken.clear() ?? true)) }];
    if (type === 'metadata') return [200, capabilities];
    const issue = [{ severity: 'fatal', code: 'exception', diagnostics: `The index of ${type} is corrupt.` }];
    if (broken.has(type)) return [500, { resourceType: 'OperationOutcome', issue }];
    const [outcome, resource] = await router.handleRequest(
      asMedplumTakesIt(request, await readBody(request)),
      repository,
    );
    return [getStatus(outcome), resource ?? outcome];
  };
  const { url, close, server } = await serve(async (request, response) => {
    const [status, body] = await answer(request);
    response.writeHead(status, { 'content-type': 'application/fhir+json' }).end(JSON.stringify(body));
  }, port);
  return { url: `${url}/fhir`, close, server };
}
