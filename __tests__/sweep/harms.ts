// Changes that make a server worse. Each must be red, and its cause must hold the words in `says`.
import { answering, editing, outcome } from '../inferno/gateway.js';
import { BAD_CODE, KNOWN_ERRORS, sceneFor, SMART, TYPES } from './scenes.js';

/** 429 is not here: it is an outage wherever it costs a pass. */
const STATUSES = [400, 401, 403, 404, 405, 410, 422, 500, 501, 502, 503, 504];

/** Elements that the guide wants, by group. */
const ELEMENTS = {
  2.2: ['telecom', 'address', 'extension', 'identifier', 'birthDate'],
  2.3: ['reaction', 'verificationStatus', 'code'],
  2.12: ['author', 'context', 'date'],
  2.14: ['target', 'startDate', 'description'],
  2.15: ['primarySource', 'vaccineCode', 'occurrenceDateTime'],
};
const CODES = { 2.2: 'gender', 2.3: 'criticality', 2.12: 'docStatus', 2.14: 'lifecycleStatus', 2.15: 'status' };

/** The groups in which such a test already fails, and those in which it passes. */
const WITH_GAPS = { failing: ['2.2', '2.15'], passing: ['2.3', '2.12', '2.14'] };
const WITH_ERRORS = { failing: ['2.2', '2.14', '2.15'], passing: ['2.3', '2.12'] };

function dropped(dice, aim) {
  const group = dice.pick(WITH_GAPS[aim]);
  const names = dice.shuffled(ELEMENTS[group]).slice(0, 1 + dice.below(3));
  const drop = editing(TYPES[group], (resource) => names.forEach((name) => delete resource[name]));
  return { title: `${TYPES[group]} loses ${names}`, scene: sceneFor(group), layers: [drop], says: names };
}

function wrong(dice, aim) {
  const group = dice.pick(WITH_ERRORS[aim]);
  const [type, name] = [TYPES[group], CODES[group]];
  const layers = [editing(type, (resource) => (resource[name] = BAD_CODE))];
  return { title: `${type}.${name} is wrong`, scene: sceneFor(group), layers, says: [name] };
}

function invalid(dice, aim) {
  const group = dice.pick(WITH_ERRORS[aim]);
  const type = TYPES[group];
  const name = dice.pick(['language', 'implicitRules', 'note', 'modifierExtension', 'text']);
  const key = `${type.slice(0, 3).toLowerCase()}-${1 + dice.below(5)}`;
  const [location, message, says] = dice.pick([
    [`${type}.${name}`, 'This element is not allowed by the profile', name],
    [`${KNOWN_ERRORS[type]?.[0].location ?? type}.${name}[0]`, 'Object must have some content', name],
    [type, `${type}.${name}: minimum required = 1, but only found 0`, name],
    [type, `Unrecognized property '${name}s'`, name],
    [type, `Constraint failed: ${key}: 'It must hold'`, key],
    [type, 'The resource has no narrative, and its profile wants one', 'narrative'],
  ]);
  // In place of a known error, their number stays the same.
  const replaces = dice.below(4) > 0;
  return {
    title: `${location}: ${message}${replaces ? ', in place of any known error' : ''}`,
    scene: sceneFor(group),
    issues: (usual, { resourceType }) =>
      resourceType === type ? [{ level: 'ERROR', location, message }, ...usual.slice(Number(replaces))] : usual,
    says: [says],
  };
}

/** Another error takes the place of a known one, on the same element. A newer validator is no excuse for that. */
function otherError(dice) {
  const [type, errors] = dice.pick(Object.entries(KNOWN_ERRORS));
  const { location, others } = dice.pick(errors);
  const [message, isUpgraded] = [dice.pick(others), dice.below(2) === 0];
  return {
    title: `the error at ${location} becomes "${message}"${isUpgraded ? ', with a newer validator' : ''}`,
    scene: sceneFor(Object.keys(TYPES).find((group) => TYPES[group] === type)),
    issues: (usual) => usual.map((issue) => (issue.location === location ? { ...issue, message } : issue)),
    isUpgraded,
    says: [message.slice(0, 12)],
  };
}

/** A search that only the tests of one kind make. */
async function someSearch(dice, aim, baseOf) {
  const group = dice.pick(Object.keys(TYPES));
  const shapeOf = (query) => [...new Set(query.keys())].sort().join('&');
  const shapesOf = (results) =>
    results
      .flatMap(({ requests = [] }) => requests.map(({ url }) => new URL(url)))
      .filter(({ pathname, search }) => search && pathname.endsWith(`/${TYPES[group]}`))
      .map(({ searchParams }) => shapeOf(searchParams));
  const { results } = await baseOf(sceneFor(group));
  const passing = shapesOf(results.filter(({ result }) => result === 'pass'));
  const failing = shapesOf(results).filter((shape) => !passing.includes(shape));
  const shape = dice.pick([...new Set(aim === 'passing' ? passing : failing)].sort());
  const fits = ({ type, id, query }) => type === TYPES[group] && !id && shapeOf(query) === shape;
  return { name: `${TYPES[group]}?${shape}`, scene: sceneFor(group), fits };
}

async function refusedSearch(dice, aim, baseOf) {
  const { name, scene, fits } = await someSearch(dice, aim, baseOf);
  const status = dice.pick([200, ...STATUSES]);
  const says = [status === 200 ? 'OperationOutcome' : `answered ${status}`];
  return {
    title: `${name} gets an OperationOutcome with ${status}`,
    scene,
    layers: [answering(fits, outcome(status))],
    says,
  };
}

async function emptySearch(dice, aim, baseOf) {
  const { name, scene, fits } = await someSearch(dice, aim, baseOf);
  const empty = { status: 200, body: { resourceType: 'Bundle', type: 'searchset', total: 0 } };
  return { title: `${name} finds nothing`, scene, layers: [answering(fits, empty)], says: [] };
}

function refusedType(dice) {
  const [group, status] = [dice.pick(Object.keys(TYPES)), dice.pick(STATUSES)];
  const layers = [answering(({ type }) => type === TYPES[group], outcome(status))];
  return { title: `${TYPES[group]} gets ${status}`, scene: sceneFor(group), layers, says: [`answered ${status}`] };
}

function ofAuthorization(dice, aim) {
  if (aim === 'passing') {
    const status = dice.pick(STATUSES);
    const layers = [answering(({ method }) => method === 'POST', { status, body: { error: 'invalid_client' } })];
    return { title: `the token endpoint answers ${status}`, scene: SMART, layers, says: [`answered ${status}`] };
  }
  const name = dice.pick([
    'capabilities',
    'grant_types_supported',
    'authorization_endpoint',
    'token_type',
    'expires_in',
  ]);
  const drop = async (asked, next) => {
    const { status, body } = await next(asked);
    return { status, body: { ...body, [name]: undefined } };
  };
  return { title: `the authorization server omits ${name}`, scene: SMART, layers: [drop], says: [name] };
}

const MAKERS = [dropped, dropped, wrong, invalid, invalid, invalid, refusedSearch, refusedSearch, refusedSearch];

/** `aim` is at tests that are `failing` or `passing`. */
export function someHarm(dice, aim, baseOf) {
  const ofAim = aim === 'passing' ? [refusedType, refusedType] : [otherError, otherError, otherError];
  const makers = [...MAKERS, emptySearch, ofAuthorization, ...ofAim];
  return dice.pick(makers)(dice, aim, baseOf);
}
