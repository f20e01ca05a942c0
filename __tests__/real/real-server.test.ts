// A server as teams have them: late, empty, behind a private authority and a login, and with new ids on each run.
import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { startAction } from '../github/runner.js';
import { startMedplum } from '../inferno/medplum.js';
import { PASSWORD, startPortal } from '../inferno/portal.js';
import { US_CORE, usCoreGuide } from '../inferno/us-core.js';
import { startValidator } from '../inferno/validator.js';
import { newAuthority } from '../support/authority.js';
import { freePort, until } from '../support/http.js';
import { pageOf, yamlIn } from '../support/manual.js';
import { Project } from '../support/project.js';
import { EXPECTED, inTurn, offer, oneRun, SCRIPT } from '../support/scripts.js';
import { forTest, newGitHub, useInferno } from '../support/servers.js';
import { rubyEnv } from './ruby.js';

const inferno = useInferno();
const authority = newAuthority();
const SECRET = 'PLANTED client/secret';
let env;

beforeAll(async () => {
  const validator = await startValidator();
  const { PATH, BUNDLE_PATH } = rubyEnv();
  env = { PATH, BUNDLE_PATH, FHIR_RESOURCE_VALIDATOR_URL: validator.url };
  return validator.close;
});

const withKit = async (kit) => ['--kit', kit, '-I', `http://localhost:${await freePort()}`];

/** The examples of one patient, first, and of everybody else, as a transaction in which the server gives every id. */
function asTransaction(examples) {
  const resources = examples
    .filter(({ resourceType }) => resourceType !== 'Bundle')
    .toSorted(
      (a, b) =>
        Number(`${b.resourceType}/${b.id}` === 'Patient/example') -
        Number(`${a.resourceType}/${a.id}` === 'Patient/example'),
    );
  const urls = new Map(resources.map(({ resourceType, id }) => [`${resourceType}/${id}`, `urn:uuid:${randomUUID()}`]));
  const entry = resources.map(({ id, ...resource }) => ({
    fullUrl: urls.get(`${resource.resourceType}/${id}`),
    request: { method: 'POST', url: resource.resourceType },
    resource,
  }));
  return JSON.stringify(
    { resourceType: 'Bundle', type: 'transaction', entry },
    (key, value) => (key === 'reference' && urls.get(value)) || value,
  );
}

it("the recipe's one script records a baseline, is green with new ids, is red on a broken search, and shows no secret", async () => {
  const [recipe] = yamlIn(pageOf('docs/recipes.md'));
  const { capabilities, examples } = usCoreGuide(rubyEnv());
  // Two groups show as much as all of them.
  const narrowed = parse(recipe);
  narrowed.steps = inTurn('', ['2.2', '2.15'], narrowed.steps[0].start_run.inputs).steps;
  const project = new Project({
    [SCRIPT]: narrowed,
    'execution_scripts/data/patient.json': asTransaction(examples),
    'ca.pem': authority.pem,
  });
  const [github, port] = [await newGitHub(), await freePort()];
  const inputs = {
    kit: US_CORE,
    'inferno-base-url': `http://localhost:${await freePort()}`,
    'allow-commands': 'never',
    'ca-certificate': 'ca.pem',
    inputs: stringify({ url: `https://127.0.0.1:${port}/fhir`, token_url: `https://127.0.0.1:${port}/token` }),
    'secret-inputs': stringify({ client_secret: SECRET }),
  };
  const shown = [];
  const runOnNewServer = async (runId, broken) => {
    const { output, finished } = startAction(github, project.dir, inputs, { env, runId });
    await until(() => /waiting: it got no reply|Inferno: /.test(output.text), 300_000);
    const medplum = await startMedplum({ capabilities, examples: [] }, port, {
      tls: authority.issue(),
      secret: SECRET,
    });
    if (broken) medplum.broken.add(broken);
    const result = await finished.finally(medplum.close);
    shown.push(result.log, result.summary, ...Object.values(github.download(result.outputs['artifact-id'])));
    return result;
  };

  const first = await runOnNewServer(100);
  expect([first.report.scripts[0].outcome, Number(first.outputs['tests-passed']) > 10], first.log).toEqual([
    'no-baseline',
    true,
  ]);
  const second = await runOnNewServer(101);
  expect(second.report.scripts[0].outcome, second.summary).toBe('passed');
  const third = await runOnNewServer(102, 'Immunization');
  expect([third.code, third.summary]).toEqual([
    1,
    expect.stringMatching(/Immunization Tests\*\*: \d+ regressions.*answered 500/),
  ]);
  expect(
    [...shown, project.read(EXPECTED), ...github.comments.map(({ body }) => body)]
      .join()
      .match(/.{0,40}PLANTED.{0,20}/g),
  ).toBeNull();
}, 1_500_000);

it('backend services get a token, a token of unknown age is renewed, and an untrusted certificate is named', async () => {
  const guide = usCoreGuide(rubyEnv());
  const [open, secure] = [
    await forTest(startMedplum(guide, 0, { secret: SECRET })),
    await forTest(startMedplum(guide, 0, { tls: authority.issue() })),
  ];
  const renewable = { auth_type: 'backend_services', client_id: 'ci', token_url: new URL('/token', open.url).href };
  const patient = (name, url, credentials) => ({
    [`execution_scripts/${name}.yaml`]: oneRun({ suite: 'us_core_v610', name }, '2.2', {
      url,
      patient_ids: 'example',
      smart_auth_info: credentials,
    }),
  });
  const project = new Project(
    { ...patient('aged', open.url, renewable), ...patient('none', open.url, renewable), ...patient('tls', secure.url) },
    env,
  );
  const aged = stringify({ 'aged.smart_auth_info': { access_token: 'long-expired', expires_in: 300 } });

  const { report, text } = await project.run(...(await withKit(US_CORE)), '--secret-inputs', aged);
  expect([report.scripts, open.tokens.length], text).toMatchObject([
    [
      { outcome: 'no-baseline', sessions: [{ counts: { pass: expect.any(Number) } }] },
      { outcome: 'no-baseline', sessions: [{ counts: { pass: expect.any(Number) } }] },
      { outcome: 'error', problems: [{ cause: 'server', hint: expect.stringContaining('ca-certificate') }] },
    ],
    2,
  ]);
}, 600_000);

it(
  "ca-certificate adds to the machine's authorities for Inferno, also to one of the same name",
  { tags: 'weekly' },
  async () => {
    const [guide, ofMachine] = [usCoreGuide(rubyEnv()), newAuthority()];
    const project = new Project({ 'ca.pem': authority.pem, 'machine.pem': ofMachine.pem });
    project.env = { ...env, SSL_CERT_FILE: project.path('machine.pem') };
    const certificates = {
      added: authority.issue(),
      elsewhere: authority.issue('DNS:elsewhere.localhost'),
      machine: ofMachine.issue(),
      unknown: newAuthority().issue(),
    };
    for (const [name, tls] of Object.entries(certificates)) {
      const { url } = await forTest(startMedplum(guide, 0, { tls }));
      project.write({
        [`execution_scripts/${name}.yaml`]: oneRun('us_core_v610', '2.2', { url, patient_ids: 'example' }),
      });
    }
    const { outcomes, text } = await project.run(...(await withKit(US_CORE)), '--ca-certificate', 'ca.pem');
    expect(outcomes, text).toEqual(['no-baseline', 'error', 'no-baseline', 'error']);
  },
);

it("the guide's SMART launch passes through a login page on the private authority", async () => {
  const portal = await forTest(startPortal(authority.issue()));
  const launch = yamlIn(pageOf('docs/smart-and-bulk-data.md'))[0].replace('http://localhost:8080', portal.url);
  const project = new Project({ [SCRIPT]: launch, 'ca.pem': authority.pem }, env);
  const flags = ['--ca-certificate', 'ca.pem', '--secret-inputs', `portal_password: ${PASSWORD}`];
  const { script: ran, text } = await project.run(...(await withKit('smart_app_launch_test_kit@1.0.3')), ...flags);
  const failures = ran.sessions[0].failingTests.filter(({ title }) => !/TLS|transport layer/.test(title));
  expect([ran.outcome, failures, portal.logins], text).toEqual(['no-baseline', [], ['alice']]);
}, 600_000);

describe.each([
  ['http', (url) => ({ http: url })],
  ['browser', (url) => ({ browser: [{ open: url }] })],
])('%s still verifies certificates:', (_, visit) => {
  it.each([
    ['of another authority', () => newAuthority().issue()],
    ['for another host', () => authority.issue('DNS:elsewhere.localhost')],
  ])('one %s is named as the cause', async (_, issue) => {
    const portal = await forTest(startPortal(issue()));
    const project = inferno.project({ [SCRIPT]: offer('', visit(`${portal.url}/keys`)), 'ca.pem': authority.pem });
    expect((await project.run('--ca-certificate', 'ca.pem')).script.problems).toMatchObject([
      {
        cause: 'server',
        message: expect.stringContaining('certificate'),
        hint: expect.stringContaining('ca-certificate'),
      },
    ]);
  });
});
