// `npm run test:kits`: each public kit, from its gem to a first run against a server on loopback.
import { beforeAll, expect, it } from 'vitest';
import { parse, parseDocument } from 'yaml';

import { TESTED_KITS } from '../../src/inferno/versions.js';
import { planNetGuide, startDirectory } from '../inferno/directory.js';
import { startGateway } from '../inferno/gateway.js';
import { installRuby } from '../inferno/ruby.js';
import { startUsCoreServers } from '../inferno/us-core.js';
import { commandsForTopGroups, paste, pasteAllowEntries } from '../support/advice.js';
import { freePort, sendJson, serve } from '../support/http.js';
import { Project } from '../support/project.js';
import { waiting } from '../support/scripts.js';
import { forTest } from '../support/servers.js';

let servers;
beforeAll(async () => {
  servers = await startUsCoreServers(installRuby());
  return servers.stop;
});

/** Ruby sends whatever is not for loopback here, where it is noted and refused. */
async function startFence() {
  const tried = [];
  const fence = await serve((request, response) => (tried.push(request.url), response.writeHead(403).end()));
  fence.server.on('connect', (request, socket) => (tried.push(request.url), socket.destroy()));
  return { ...fence, tried, env: { http_proxy: fence.url, https_proxy: fence.url, no_proxy: 'localhost,127.0.0.1' } };
}

/** Says who it is and gives tokens, but has neither exports, hooks, claims nor subscriptions. */
async function startBareServer() {
  const server = await serve((request, response) => {
    const replies = {
      '/metadata': {
        resourceType: 'CapabilityStatement',
        fhirVersion: '4.0.1',
        format: ['json'],
        rest: [{ mode: 'server' }],
      },
      '/.well-known/smart-configuration': { token_endpoint: `${server.url}/token` },
      '/card': { verifiableCredential: [] },
      '/token': { access_token: 'a-token-for-the-kit', token_type: 'bearer', expires_in: 300, scope: 'system/*.read' },
      '/cds-services': { services: [{ id: 'sign', hook: 'order-sign', description: 'Signs.' }] },
    };
    sendJson(response, replies[request.url] ? 200 : 404, replies[request.url] ?? { resourceType: 'OperationOutcome' });
  });
  return server;
}

async function startPlanNetServer() {
  const directory = await forTest(startDirectory(planNetGuide(servers.env)));
  return (await forTest(startGateway(directory.url))).url;
}

const subscription = {
  resourceType: 'Subscription',
  status: 'requested',
  channel: { type: 'rest-hook', payload: 'application/fhir+json' },
};
const subscribing = { access_token: 'for-notifications', subscription_resource: subscription };

it.each([
  [
    'onc_certification_g10_test_kit',
    'g10_certification',
    (url) => ({ url, patient_id: 'example', smart_auth_info: { access_token: 'unchecked' } }),
  ],
  [
    'bulk_data_test_kit',
    'bulk_data_v200',
    (_, url) => ({
      bulk_server_url: url,
      group_id: 'example',
      smart_auth_info: { auth_type: 'backend_services', client_id: 'ci' },
    }),
  ],
  ['davinci_crd_test_kit', 'crd_server_v221', (_, url) => ({ base_url: url })],
  [
    'davinci_pas_test_kit',
    'davinci_pas_server_suite_v221',
    (_, url) => ({ server_endpoint: url, ...subscribing }),
    '2.3.2.01',
  ],
  ['carin_for_blue_button_test_kit', 'c4bb_v200', (url) => ({ url, patient_ids: 'example' })],
  ['ipa_test_kit', 'ipa_v100', (url) => ({ url, patient_ids: 'example' })],
  ['subscriptions_test_kit', 'subscriptions_r5_backport_r4_server', (_, url) => ({ url, ...subscribing })],
  ['us_core_test_kit', 'us_core_v800', (url) => ({ url, patient_ids: 'example' })],
  [
    'davinci_dtr_test_kit',
    'dtr_payer_server_v220',
    (_, url) => ({
      url,
      backend_services_smart_auth_info: { auth_type: 'backend_services', client_id: 'ci' },
      questionnaire_package_request_parameters: [{ resourceType: 'Parameters' }],
      source_data_error_request: { resourceType: 'Parameters' },
      invalid_questionnaire_response: { resourceType: 'QuestionnaireResponse' },
      questionnaire_canonical: 'urn:questionnaire',
    }),
  ],
  ['davinci_plan_net_test_kit', 'davinci_plan_net_server_v110', async () => ({ url: await startPlanNetServer() })],
  ['smart_health_cards_test_kit', 'smart_health_cards', (_, url) => ({ file_download_url: `${url}/card` })],
])(
  '%s: init takes %s, its next command is green the second time, and check has no warning',
  async (name, suite, inputsFor, wait) => {
    const gem = `${name}@${TESTED_KITS[name]}`;
    const url = `http://localhost:${await freePort()}`;
    const project = new Project({}, { ...servers.env, FHIR_REFERENCE_SERVER: servers.fhir.url, INFERNO_BASE_URL: url });
    const started = await project.cli('init', '--kit', gem);
    const path = `execution_scripts/${suite}.yaml`;
    expect(project.files(/\.yaml$/), started.text).toEqual([path]);

    const { kit } = parse(project.read('.github/workflows/inferno-regression.yml')).jobs.inferno.steps.at(-1).with;
    const pins = kit.trim().split('\n');
    expect([pins[0], pins.at(-1), pins.filter((pin) => !/@\d/.test(pin))]).toEqual([
      gem,
      expect.stringMatching(/^inferno_core@/),
      [],
    ]);

    const document = parseDocument(project.read(path));
    document.setIn(
      ['steps', 0, 'start_run', 'inputs'],
      await inputsFor(servers.fhir.url, (await forTest(startBareServer())).url),
    );
    if (wait) document.addIn(['steps'], waiting(wait, { http: '{wait_links.1}' }));
    document.setIn(['comparison_config', 'server_may_fail'], true);
    const fence = await forTest(startFence());
    project.write({ [path]: `${document}` }).env = { ...project.env, ...fence.env };

    const next = () => paste(project, /^Next: (.*)/m.exec(started.stdout)[1]);
    let { text } = await next();
    if (text.includes('ended in an error')) {
      pasteAllowEntries(project, text, path);
      ({ text } = await next());
    }
    const { inferno, scripts } = project.json('inferno-report/report.json');
    expect([scripts[0].outcome, fence.tried], text).toEqual(['no-baseline', []]);
    expect(inferno.kits.map((kit) => `${kit.name}@${kit.version}`)).toEqual(pins.slice(0, -1));
    expect(scripts[0].sessions[0].counts.pass, text).toBeGreaterThan(0);

    const [second, checked] = [await next(), await project.cli('check', '--kit', kit)];
    expect([second.code, checked.code, checked.text.match(/warning: .*/g)], second.text).toEqual([0, 0, null]);

    for (const command of commandsForTopGroups(project.json('inferno-report/report.json'))) {
      const { code, text: output } = await paste(project, command);
      expect(code, `${command}\n${output}`).toBe(0);
    }
  },
);
