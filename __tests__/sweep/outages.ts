// Faults that leave a server unjudged. None may give a baseline, and each has its `cause`.
import { answering, HANG_UP, outcome, page } from '../inferno/gateway.js';
import { SMART, usCoreScene } from './scenes.js';

const SCENE = usCoreScene('2.2', '2.3', '2.14', '2.15');

const REPLIES = {
  'the token is dead': outcome(401, 'The token has expired.'),
  'a proxy wants a login': page(407, 'Proxy Authentication Required'),
  'the rate limit is reached': outcome(429, 'Too many requests.'),
  'the gateway answers 502': page(502, 'Bad Gateway'),
  'the gateway answers 521': { status: 521, body: 'error code: 521' },
  'the gateway answers 504': page(504, 'Gateway Time-out'),
  'a sign-in page comes with 200': page(200, 'Sign in'),
  'the connection is dropped': HANG_UP,
};

/** At a discovery document, these look just like one that is missing or broken. */
const AT_FHIR_ENDPOINTS = {
  'the ingress has no backend': { status: 404, body: 'default backend - 404' },
  'a maintenance notice comes with 200': { status: 200, body: { message: 'Down for maintenance' } },
};

function someSpell(dice, count, shortest) {
  const [from, length] = [dice.below(count), dice.pick([Infinity, shortest + dice.below(count >> 1)])];
  const words = `from number ${from + 1} ${length === Infinity ? 'for good' : `for ${length}`}`;
  return { words, covers: (number) => number >= from && number < from + length };
}

async function ofServer(dice, baseOf) {
  const [what, reply] = dice.pick(Object.entries({ ...REPLIES, ...AT_FHIR_ENDPOINTS }));
  const { words, covers } = someSpell(dice, (await baseOf(SCENE)).requests, 1);
  return { title: `${what}, ${words}`, scene: SCENE, layers: [answering(({ number }) => covers(number), reply)] };
}

/** One type with such a status is a harm, so these begin before the last group. */
async function ofDatabase(dice, baseOf) {
  const status = dice.pick([403, 500, 503]);
  const { requests, results } = await baseOf(SCENE);
  const ofLastGroup = results.flatMap((result) => (/immunization/.test(result.test_id) ? result.requests : []));
  const from = dice.below(requests - ofLastGroup.length - 1);
  const layers = [answering(({ number }) => number >= from, outcome(status))];
  return { title: `everything gets ${status}, from number ${from + 1} for good`, scene: SCENE, layers };
}

async function ofProcess(dice, baseOf) {
  const scene = dice.pick([SCENE, SCENE, SMART]);
  const from = dice.below((await baseOf(scene)).requests);
  return { title: `the server stops at number ${from + 1}`, scene, stopsAt: from };
}

function ofRedirect(dice) {
  const from = dice.below(20);
  const layers = [
    answering(({ path }) => path === '/login', page(200, 'Sign in')),
    answering(({ number }) => number >= from, { status: 302, headers: { location: '/login' } }),
  ];
  return { title: `a gateway redirects to its sign-in page, from number ${from + 1} for good`, scene: SCENE, layers };
}

function ofAuthorization(dice) {
  const what = dice.pick(Object.keys(REPLIES));
  return { title: `${what}, from the start`, scene: SMART, layers: [() => REPLIES[what]] };
}

/** `fault` takes the place of what the validator would find. */
async function inValidator(dice, baseOf, what, fault) {
  const { words, covers } = someSpell(dice, (await baseOf(SCENE)).validations, 1);
  let number = 0;
  const issues = (usual, resource) => (covers(number++) ? fault(usual, resource) : usual);
  return { title: `${what}, ${words}`, scene: SCENE, issues };
}

async function ofValidator(dice, baseOf) {
  const crash = () => {
    throw new Error('java.lang.OutOfMemoryError: Java heap space');
  };
  const [what, fault] = dice.pick([
    ['the validator answers 500', crash],
    ['the validator hangs up', () => undefined],
  ]);
  return { ...(await inValidator(dice, baseOf, what, fault)), cause: 'validator' };
}

const TERMINOLOGY_FAILURES = [
  'java.net.SocketTimeoutException: Read timed out',
  'java.net.ConnectException: Failed to connect to tx.fhir.org/203.0.113.9:443',
  'java.net.UnknownHostException: tx.fhir.org',
  'Error java.net.SocketException: Connection reset validating CodeableConcept',
  'javax.net.ssl.SSLHandshakeException: Remote host terminated the handshake',
  'Error from https://tx.fhir.org/r4: 504 Gateway Time-out',
  'Error parsing response message from https://tx.fhir.org/r4: Unexpected char',
  'The code could not be checked (class = SERVER_ERROR)',
];

async function ofTerminology(dice, baseOf) {
  const [message, level] = [dice.pick(TERMINOLOGY_FAILURES), dice.pick(['ERROR', 'WARNING', 'INFORMATION'])];
  const replaces = dice.below(2) === 0;
  const fault = (usual, { resourceType }) => [
    { level, location: `${resourceType}.code`, message },
    ...(replaces ? [] : usual),
  ];
  return { ...(await inValidator(dice, baseOf, `${level} "${message}"`, fault)), cause: 'terminology', trace: message };
}

async function ofGuide(dice, baseOf) {
  const trace = 'has not been checked because it could not be found';
  const fault = (_, { resourceType, meta: { profile = [] } }) =>
    profile.map((url) => ({
      level: 'WARNING',
      location: `${resourceType}.meta.profile[0]`,
      message: `Profile reference '${url}' ${trace}`,
    }));
  return { ...(await inValidator(dice, baseOf, 'the validator lacks the guide', fault)), cause: 'validator', trace };
}

const OF_SERVER = [
  ofServer,
  ofServer,
  ofServer,
  ofServer,
  ofServer,
  ofDatabase,
  ofProcess,
  ofRedirect,
  ofAuthorization,
];

export async function someOutage(dice, baseOf) {
  const make = dice.pick([...OF_SERVER, ofValidator, ofGuide, ofTerminology, ofTerminology]);
  return {
    cause: 'server',
    ...(await make(dice, baseOf)),
    isFirstRun: dice.below(2) === 0,
    flags: dice.pick([[], ['--no-follow-up-requests']]),
  };
}
