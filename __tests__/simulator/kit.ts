// What the sample kit's tests do, by the end of their ids. The Ruby originals are in ../inferno/kit/lib.
import { randomBytes, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';

/** Thrown to end a test with a status. */
export class Verdict {
  constructor(result, message, waitKey) {
    Object.assign(this, { result, message, waitKey });
  }
}

function end(result, message, waitKey) {
  throw new Verdict(result, message, waitKey);
}

const assert = (holds, message) => holds || end('fail', message);

async function expectStatus(test, url, wanted) {
  const { status, body } = await test.get(url);
  assert(status === wanted, `Expected status ${wanted}, got ${status}.`);
  return body;
}

function awaitConfirmation(test, message, outputs = {}) {
  const key = randomUUID();
  test.output({ confirm_url: test.url(`resume?key=${key}`), ...outputs });
  end('wait', message, key);
}

const confirm = (test) => awaitConfirmation(test, 'Confirm to go on.');
const shown = (value) => value ?? '';

function grant(test) {
  const hex = (bytes) => randomBytes(bytes).toString('hex');
  const [access, id, verifier] = [1, 2, 3].map(() => `PLANTED${hex(12)}`);
  const credentials = JSON.stringify({ access_token: access, refresh_token: hex(6000) });
  test.output({ grant: credentials, standalone_id_token: id, pkce_code_verifier: verifier });
  test.say('info', `Got ${access} and ${id} with ${verifier}.`);
}

const TESTS = {
  async metadata(test, { url }) {
    const body = await expectStatus(test, `${url}/metadata`, 200);
    test.output({ capabilities_json: body });
    test.say('info', `The server runs version ${JSON.parse(body).software.version} of its software.`);
  },
  fhir_version(test, { url, capabilities_json }) {
    assert(JSON.parse(capabilities_json).fhirVersion === '4.0.1', 'The FHIR version is not 4.0.1.');
    if (!url.startsWith('https:')) test.say('warning', `${url} does not use TLS.`);
  },
  async read_patient(test, { url, patient_id }) {
    test.output({ patient_json: await expectStatus(test, `${url}/Patient/${patient_id}`, 200) });
  },
  unknown_patient: (test, { url }) => expectStatus(test, `${url}/Patient/nobody`, 404),
  has(test, { patient_json }) {
    const element = test.title.split(' ').at(-1);
    assert(element in JSON.parse(patient_json), `Patient.${element} is missing.`);
  },
  profile: (test, { profile }) => end('pass', `Checked against ${profile}.`),

  passes: () => end('pass', 'All is well.'),
  fails: () => end('fail', 'This failure is known.'),
  skips: () => end('skip', 'No data to test.'),
  omits: () => end('omit', 'Does not apply.'),
  cancels: () => end('cancel', 'Called off.'),
  keeps_running: () => end('running', 'Not through.'),
  messages(test) {
    test.say('info', 'Résumé: 東京');
    test.say('warning', 'Said twice.');
    test.say('warning', 'Said twice.');
    test.say('error', 'Two\nlines.');
  },
  volatile: (test) => test.say('info', `Request ${randomUUID()} at ${new Date().toISOString()}.`),
  raises() {
    throw new Error('the test has a bug');
  },
  warms_up() {},
  sleeps: (test, { seconds }) => sleep(seconds * 1000, undefined, { ref: false }),
  repeats(test, { text, verdict }) {
    test.output({ echoed: text });
    test.say('info', text);
    assert(verdict === 'pass', text);
  },

  plain: (test, { line, notes }) => end('pass', `line=${line} notes=${shown(notes)}`),
  choices: (test, { colour, colours, shade }) =>
    end('pass', `colour=${colour} colours=${colours} shade=${shown(shade)}`),
  fixed: (test, { release, trace, mixedCase }) =>
    end('pass', `release=${release} trace=${shown(trace)} mixedCase=${shown(mixedCase)}`),
  auth(test, { login }) {
    const { issue_time, name, ...fields } = JSON.parse(login);
    for (const key of Object.keys(fields).sort()) test.say('info', `${key}=${fields[key]}`);
    const encoded = new URLSearchParams({ s: fields.client_secret }).toString().slice(2);
    if (fields.client_secret) test.say('info', `sent as ${encoded.replaceAll('*', '%2A').replaceAll('%7E', '~')}`);
  },
  oauth(test, { oauth }) {
    const { client_id, access_token } = JSON.parse(oauth);
    end('pass', `client_id=${shown(client_id)} access_token=${shown(access_token)}`);
  },
  greets_doctor: (test, { doctor }) => end('pass', `Hello, ${doctor}.`),
  greets_nurse: (test, { nurse }) => end('pass', `Hello, ${nurse}.`),
  issues_ticket: (test) => test.output({ ticket: 'T-42' }),
  reads_ticket: (test, { ticket }) => end('pass', `ticket=${ticket}`),

  names_token: (test, values) => end('pass', `Used ${JSON.parse(values[values.role]).access_token}.`),
  grants_once: grant,
  grants_again: grant,
  finds_faults(test, { faults, ending }) {
    for (let index = 0; index < faults; index++) test.say('error', `Fault ${index}.`);
    if (ending === 'error') throw new Error('told to crash');
    if (ending === 'skip') end('skip', 'Nothing to validate.');
    assert(ending === 'pass', 'There are faults.');
  },

  confirm,
  first: confirm,
  second: confirm,
  after: (test) => test.useLastResume(),
  awaits_ping: (test) => end('wait', test.url('ping?key=fixed'), 'fixed'),
  ends_itself(test) {
    const key = randomUUID();
    setTimeout(() => fetch(test.url(`resume?key=${key}`), { redirect: 'manual' }).catch(() => {}), 1000).unref();
    end('wait', 'One moment.', key);
  },
  offers_text: (test, { offered }) =>
    awaitConfirmation(test, 'Take the offer.', { offer: shown(offered), long_text: '0123456789'.repeat(1200) }),

  awaits_reads(test) {
    test.output({ patient_url: test.url('patient?key=pair'), confirm_url: test.url('resume?key=pair') });
    end('wait', 'Read the patient, then confirm.', 'pair');
  },
  counts_reads: (test) => end('pass', `Received ${test.useIncoming()} reads.`),
  async reads_twice(test, { patient_url }) {
    await expectStatus(test, patient_url, 200);
    await expectStatus(test, patient_url, 200);
  },
};

export const testFor = (id) => TESTS[id.replace(/.*-/, '').replace(/^has_.*/, 'has')];

/** The `run` blocks of groups. */
export const GROUP_BLOCKS = {
  async 'sample_waits-slow_parent'(results) {
    if (!results.some(({ result }) => result === 'wait')) return;
    await sleep(300);
    end('skip', 'Still waiting.');
  },
};
