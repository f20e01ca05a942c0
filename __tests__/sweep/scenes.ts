// What the sweep runs, and how its server stands before any change: with known failures, as real ones do.
import { answering, outcome } from '../inferno/gateway.js';
import { inTurn } from '../support/scripts.js';

/** Groups of US Core 6.1.0, and the resource type of each. */
export const TYPES = {
  2.2: 'Patient',
  2.3: 'AllergyIntolerance',
  2.12: 'DocumentReference',
  2.14: 'Goal',
  2.15: 'Immunization',
  2.19: 'Observation',
};

/**
 * The validator's lasting errors. `words` gives each in two versions, reworded in the ways that real upgrades have, and
 * `moved` is its location in the second. `others` are errors that the same element can have instead.
 */
export const KNOWN_ERRORS = {
  Patient: [
    {
      location: 'Patient.telecom[0]',
      moved: 'Patient.telecom[0].system',
      words: () => [
        "The value provided ('fone') is not in the value set 'ContactPointSystem', and a code is required",
        "The value provided ('fone') was not found in the value set 'ContactPointSystem', and a code is required",
      ],
      others: ["The code 'fone ' is not valid (whitespace rules)", 'value cannot be empty'],
    },
    {
      location: 'Patient',
      words: () => [
        "Rule us-core-6: 'At least name.given and/or name.family are present' Failed",
        "Constraint failed: us-core-6: 'At least name.given and/or name.family are present'",
      ],
      others: ["Rule pat-1: 'A contact has details' Failed", "The JSON property 'active' is a duplicate"],
    },
  ],
  Goal: [
    {
      location: 'Goal.extension[0]',
      words: () => [
        'The extension http://a.test/StructureDefinition/reviewedBy is unknown, and not allowed here',
        'The extension http://a.test/StructureDefinition/reviewedBy could not be found so is not allowed here',
      ],
      others: [
        'The extension http://a.test/StructureDefinition/signedBy is unknown, and not allowed here',
        'Extension.url is required',
      ],
    },
  ],
  Immunization: [
    {
      location: 'Immunization.patient.reference',
      moved: 'Immunization.patient',
      words: ({ meta, patient }) => [
        `Unable to resolve resource '${meta.source}/${patient?.reference}'`,
        `Unable to resolve resource with reference '${meta.source}/${patient?.reference}'`,
      ],
      others: ['Invalid Resource target type. Found Group, but expected one of (Patient)', 'value cannot be empty'],
    },
  ],
};

/** The version of the validator that a baseline names when its errors have their first wording, and the run's do not. */
export const OLDER_VALIDATOR = '1.0.78';

/** No element may hold this. */
export const BAD_CODE = 'not-a-code';

function usualIssues(resource, { scene, wording = 0, fixed = [] }) {
  if (scene?.hasNoKnownErrors) return [];
  const type = resource.resourceType;
  const known = (KNOWN_ERRORS[type] ?? []).filter((error) => !fixed.includes(error));
  const bad = Object.keys(resource).filter((name) => resource[name] === BAD_CODE);
  return [
    ...known.map(({ location, moved = location, words }) => ({
      level: 'ERROR',
      location: [location, moved][wording],
      message: words(resource)[wording],
    })),
    ...bad.map((name) => ({ level: 'ERROR', location: `${type}.${name}`, message: `Unknown code '${BAD_CODE}'` })),
  ];
}

/** What the validator finds in a resource under a change. */
export const issuesUnder = (change, resource) =>
  (change.issues ?? ((usual) => usual))(usualIssues(resource, change), resource);

export function usCoreScene(...groups) {
  return {
    name: `US Core ${groups.join(', ')}`,
    script: inTurn('us_core_v610', groups, { patient_ids: 'example' }),
    layers: () => [answering(({ query }) => query.has('target-date'), outcome(400, 'Unknown search parameter.'))],
  };
}

/** A group, and another that shows that the server is still there. */
export const sceneFor = (group) => usCoreScene(group, group === '2.3' ? '2.14' : '2.3');

/** An authorization server for backend services. Its discovery lacks a field, and so does its token. */
function authorizing(base) {
  const token = new URL('/as/token.oauth2', base);
  return ({ path, form }) => {
    const given = new URLSearchParams(form);
    if (path.includes('/.well-known/')) {
      const body = {
        authorization_endpoint: new URL('/authorize', base).href,
        token_endpoint: token.href,
        capabilities: ['client-confidential-asymmetric'],
        grant_types_supported: ['authorization_code', 'client_credentials'],
      };
      return { status: 200, body };
    }
    const [, claims = ''] = given.get('client_assertion')?.split('.') ?? [];
    const isValid =
      given.get('grant_type') === 'client_credentials' &&
      given.get('client_assertion_type')?.endsWith(':jwt-bearer') &&
      Buffer.from(claims, 'base64url').includes('"iss":"sweep"');
    if (path !== token.pathname || !isValid) return { status: 400, body: { error: 'invalid_request' } };
    return { status: 200, body: { access_token: 'a-token-of-the-sweep', token_type: 'bearer', expires_in: 300 } };
  };
}

const credentials = { auth_type: 'backend_services', client_id: 'sweep', requested_scopes: 'system/*.rs' };

export const SMART = {
  name: 'SMART backend services',
  script: inTurn('smart_stu2_2', ['3'], { backend_services_smart_auth_info: credentials }),
  layers: (base) => [authorizing(base)],
};
