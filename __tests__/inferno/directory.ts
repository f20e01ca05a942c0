// A provider directory for the Plan-Net kit: the guide's examples, with the joins that Medplum's server in memory lacks.
import { join } from 'node:path';
import { evalFhirPath, getSearchParameter, matchesSearchRequest, parseSearchRequest } from '@medplum/core';
import { sendJson, serve } from '../support/http.js';
import { indexDefinitions } from './medplum.js';
import { readGuide } from './us-core.js';

export const PLAN_NET = 'davinci_plan_net_test_kit@0.13.4';

/** From the kit's gem, once `kit` has installed it. */
export const planNetGuide = ({ BUNDLE_PATH: gems }) =>
  readGuide(join(gems, 'ruby/3.3.0/gems', PLAN_NET.replace('@', '-'), 'lib/davinci_plan_net_test_kit/igs/package.tgz'));

const referenceTo = ({ resourceType, id }) => `${resourceType}/${id}`;

/** It takes reads and searches by GET, so put a gateway before it. */
export async function startDirectory({ capabilities, examples, searchParameters }) {
  indexDefinitions();
  const definitionOf = (type, code) =>
    getSearchParameter(type, code) ?? searchParameters.find((own) => own.code === code && own.base.includes(type));
  const targetsOf = (resource, code) =>
    evalFhirPath(definitionOf(resource.resourceType, code).expression, resource).map(
      (found) => (found.valueReference ?? found).reference,
    );
  const ofType = (type) => examples.filter(({ resourceType }) => resourceType === type);
  const pointsAt = (source, code, target) => targetsOf(source, code).includes(referenceTo(target));

  function matches(resource, name, value) {
    const type = resource.resourceType;
    if (name.startsWith('_has:')) {
      const [, source, code, inner] = name.split(':');
      return ofType(source).some((other) => pointsAt(other, code, resource) && matches(other, inner, value));
    }
    const [code, inner] = name.split('.');
    if (inner) return examples.some((other) => pointsAt(resource, code, other) && matches(other, inner, value));
    if (name === '_id') return value.replace(/.*\//, '') === resource.id;
    if (definitionOf(type, name)?.type === 'reference')
      return targetsOf(resource, name).some((target) => target === value || target?.endsWith(`/${value}`));
    return matchesSearchRequest(resource, parseSearchRequest(`${type}?${new URLSearchParams({ [name]: value })}`));
  }

  function search(type, query) {
    const filters = [...query].filter(([name]) => !['_include', '_revinclude', '_count'].includes(name));
    const found = ofType(type).filter((resource) => filters.every(([name, value]) => matches(resource, name, value)));
    const joined = (name, isJoined) =>
      query
        .getAll(name)
        .flatMap((value) => examples.filter((other) => found.some((own) => isJoined(own, other, ...value.split(':')))));
    const included = [
      ...joined('_include', (own, other, _, code) => pointsAt(own, code, other)),
      ...joined(
        '_revinclude',
        (own, other, source, code) => other.resourceType === source && pointsAt(other, code, own),
      ),
    ];
    const entriesOf = (resources, mode) => resources.map((resource) => ({ resource, search: { mode } }));
    const entry = [...entriesOf(found, 'match'), ...entriesOf(included, 'include')];
    return { resourceType: 'Bundle', type: 'searchset', total: found.length, entry };
  }

  const { url, close } = await serve((request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://directory');
    const [, , type, id] = pathname.split('/');
    const body =
      type === 'metadata'
        ? capabilities
        : id
          ? ofType(type).find((resource) => resource.id === id)
          : search(type, searchParams);
    sendJson(
      response,
      body ? 200 : 404,
      body ?? { resourceType: 'OperationOutcome', issue: [{ severity: 'error', code: 'not-found' }] },
    );
  });
  return { url: `${url}/fhir`, close };
}
