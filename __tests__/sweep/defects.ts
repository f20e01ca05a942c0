// Defects to plant in a server. The title of each one's cause must hold one of the words in `names`.
import { answering, editing, ignoring, outcome } from '../inferno/gateway.js';
import { inTurn, oneRun } from '../support/scripts.js';
import { SEARCH_DEFECTS } from './search-defects.js';

/** The guide's examples have none for these resources, so no test would show that `_revinclude` works. */
export async function withProvenance(asked, next) {
  const provenanceOf = (references) => ({
    resource: { resourceType: 'Provenance', id: 'p', target: references.map((reference) => ({ reference })) },
  });
  if (asked.type === 'Provenance' && asked.query.has('target'))
    return {
      status: 200,
      body: { resourceType: 'Bundle', type: 'searchset', entry: [provenanceOf(asked.query.get('target').split(','))] },
    };
  const { status, body } = await next(asked);
  const targets = body.entry?.map(({ resource }) => `${resource.resourceType}/${resource.id}`);
  const included = asked.query.has('_revinclude') && targets ? [provenanceOf(targets)] : [];
  return { status, body: targets ? { ...body, entry: [...body.entry, ...included] } : body };
}

const usCore = (types) => ({
  name: `US Core ${Object.keys(types).join(', ')}`,
  script: inTurn('us_core_v610', Object.keys(types), { patient_ids: 'example' }),
  layers: () => [withProvenance],
  hasNoKnownErrors: true,
  types: [...new Set(Object.values(types))],
  /** Those that the resources of the other types refer to. */
  targets: ['Patient', 'Encounter'],
  rules: [
    'reference-form',
    'token-system',
    'or',
    'and',
    'comparator',
    'time-zone',
    'post',
    'revinclude',
    'paging',
    'other-patient',
  ],
  joins: ['_revinclude'],
});

const DIRECTORY_TYPES =
  'Endpoint InsurancePlan OrganizationAffiliation PractitionerRole Practitioner HealthcareService Location Organization';

export const PLAN_NET_SCENE = {
  name: 'Plan-Net',
  server: 'directory',
  script: oneRun('davinci_plan_net_server_v110', 'suite', {}),
  layers: () => [],
  hasNoKnownErrors: true,
  types: DIRECTORY_TYPES.split(' '),
  targets: ['Organization', 'Location', 'Practitioner'],
  joins: ['_include', '_include', '_revinclude'],
  rules: ['reference-form', 'token-system', 'include', 'revinclude'],
};

const SCENES = [
  usCore({
    '2.2': 'Patient',
    '2.3': 'AllergyIntolerance',
    '2.4': 'CarePlan',
    '2.12': 'DocumentReference',
    '2.15': 'Immunization',
  }),
  usCore({ '2.2': 'Patient', '2.7': 'Condition', '2.13': 'Encounter', '2.14': 'Goal', '2.19': 'Observation' }),
  PLAN_NET_SCENE,
];

const ERRORS = [
  ['language', (type) => [`${type}.language`, "Unknown code 'xx' in the CodeSystem 'urn:ietf:bcp:47'"]],
  ['text.div', (type) => [`${type}.text.div`, "Invalid element name in the XHTML ('object')"]],
  [
    'meta.lastUpdated',
    (type) => [
      type,
      `${type}.meta.lastUpdated: minimum required = 1, but only found 0 (from http://a.test/StructureDefinition/${type}|1.0.0)`,
    ],
  ],
  ['dom-3', (type) => [type, "Constraint failed: dom-3: 'A contained resource is referred to'"]],
];

function invalidElement(dice, { types }) {
  const [only, [name, errorIn]] = [dice.pick([undefined, dice.pick(types), dice.pick(types)]), dice.pick(ERRORS)];
  const issues = (usual, { resourceType: type }) => {
    const [location, message] = errorIn(type);
    return (only ?? type) === type ? [...usual, { level: 'ERROR', location, message }] : usual;
  };
  return { title: `${name} is invalid in ${only ?? 'every type'}`, about: [name, only], issues, names: [name] };
}

/** One that a passing test searches by, in its own type or in all. Without `patient`, US Core has no search left. */
function someParameter(dice, { results }) {
  const urls = results
    .filter(({ result }) => result === 'pass')
    .flatMap(({ requests = [] }) => requests.map(({ url }) => new URL(url)));
  const used = urls.flatMap(({ pathname, searchParams }) =>
    [...searchParams.keys()].map((name) => `${pathname.split('/')[2]} ${name}`),
  );
  const [type, name] = dice
    .pick([...new Set(used)].filter((pair) => /^\w+ (?!patient)[a-z-]+$/.test(pair)).sort())
    .split(' ');
  const only = dice.pick([type, undefined]);
  return { name, only, fits: (asked) => asked.query.has(name) && (only ?? asked.type) === asked.type };
}

function refusedParameter(dice, _, base) {
  const [{ name, only, fits }, status] = [someParameter(dice, base), dice.pick([400, 400, 500, 501])];
  const layers = [answering(fits, outcome(status, 'That parameter is not supported.'))];
  return { title: `${name} gets ${status} in ${only ?? 'every type'}`, about: [name, only], layers, names: [name] };
}

function ignoredParameter(dice, _, base) {
  const { name, only, fits } = someParameter(dice, base);
  return {
    title: `${name} is ignored in ${only ?? 'every type'}`,
    about: [name, only],
    layers: [ignoring(name, fits)],
    rule: 'ignored-parameter',
    names: [name],
  };
}

function searchDefect(dice, { rules }) {
  const rule = dice.pick(rules);
  const [title, layer] = dice.pick(Object.entries(SEARCH_DEFECTS[rule]));
  return { title, about: [rule, 'searches'], layers: [layer], names: [''], rule };
}

function refusedJoin(dice, { joins }) {
  const name = dice.pick(joins);
  const layers = [answering(({ query }) => query.has(name), outcome(500))];
  return { title: `${name} gets 500`, about: [name, 'searches'], layers, names: [name] };
}

function missingType(dice, { types }) {
  const [type, isRefused] = [dice.pick(types.filter((own) => own !== 'Patient')), dice.below(2) === 0];
  const hiding = async (asked, next) => {
    if (asked.type === type && (asked.id || isRefused)) return outcome(404, 'Not found.');
    const { status, body } = await next(asked);
    return {
      status,
      body: body.entry ? { ...body, entry: body.entry.filter(({ resource }) => resource.resourceType !== type) } : body,
    };
  };
  const expected = isRefused ? { rule: 'absent-type' } : { lacksData: true };
  return {
    title: `${type} is ${isRefused ? 'not served' : 'empty'}`,
    about: [type],
    layers: [hiding],
    names: [type],
    ...expected,
  };
}

function danglingReference(dice, { targets }) {
  const type = dice.pick(targets);
  // A search must still match what refers to its patient, so that one is only never read.
  const layers = [answering((asked) => asked.type === type && asked.id, outcome(404, 'No such resource.'))];
  const dangling = editing(undefined, (resource) => {
    const text = JSON.stringify(resource).replace(new RegExp(`(?<="reference":"${type}/)[^"]+`, 'g'), 'gone');
    Object.assign(resource, JSON.parse(text));
  });
  return {
    title: `references to ${type} lead nowhere`,
    about: [type],
    layers: type === 'Patient' ? layers : [dangling],
    names: [type],
  };
}

const MAKERS = [
  invalidElement,
  refusedParameter,
  ignoredParameter,
  refusedJoin,
  missingType,
  danglingReference,
  ...Array(8).fill(searchDefect),
];

export async function someDefect(dice, baseOf) {
  const scene = dice.pick(SCENES);
  return { scene, ...dice.pick(MAKERS)(dice, scene, await baseOf(scene)) };
}
