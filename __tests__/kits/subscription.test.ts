// The recipe for a Subscription, on the Subscriptions kit.
import { expect, it } from 'vitest';
import { TESTED_KITS } from '../../src/inferno/versions.js';
import { installRuby } from '../inferno/ruby.js';
import { startValidator } from '../inferno/validator.js';
import { freePort, readBody, sendJson, serve } from '../support/http.js';
import { recipe } from '../support/manual.js';
import { Project } from '../support/project.js';
import { end, SCRIPT, script, start } from '../support/scripts.js';
import { forTest } from '../support/servers.js';

const SUITE = 'subscriptions_r5_backport_r4_server';
const parameter = [
  { name: 'subscription', valueReference: { reference: 'Subscription/s1' } },
  { name: 'status', valueCode: 'active' },
  { name: 'type', valueCode: 'event-notification' },
];
const notification = {
  resourceType: 'Bundle',
  type: 'history',
  entry: [{ resource: { resourceType: 'Parameters', parameter } }],
};

it('a notification that comes two seconds after its trigger is there when the step confirms', async () => {
  const url = `http://localhost:${await freePort()}`;
  const endpoint = `${url}/custom/${SUITE}/subscription/channel/notification_listener`;
  const headers = { authorization: 'Bearer notify-me', 'content-type': 'application/fhir+json' };
  const notify = () => fetch(endpoint, { method: 'POST', headers, body: JSON.stringify(notification) });
  const server = await forTest(
    serve(async (request, response) => {
      if (request.url === '/Encounter') setTimeout(notify, 2000);
      sendJson(response, 201, { ...JSON.parse(`${await readBody(request)}` || '{}'), id: 's1' });
    }),
  );
  const content = {
    url: 'http://hl7.org/fhir/uv/subscriptions-backport/StructureDefinition/backport-payload-content',
    valueCode: 'empty',
  };
  const channel = { type: 'rest-hook', endpoint, payload: headers['content-type'], _payload: { extension: [content] } };
  const subscription = {
    resourceType: 'Subscription',
    status: 'requested',
    reason: 'test',
    criteria: 'urn:topic',
    channel,
  };
  const inputs = { url: server.url, access_token: 'notify-me', subscription_resource: subscription };

  const [{ PATH, BUNDLE_PATH }, validator] = [installRuby(), await forTest(startValidator())];
  const steps = [start('1', inputs), ...recipe('A Subscription'), end('1')];
  const env = { PATH, BUNDLE_PATH, FHIR_RESOURCE_VALIDATOR_URL: validator.url, FHIRPATH_URL: validator.url };
  const kit = `subscriptions_test_kit@${TESTED_KITS.subscriptions_test_kit}`;
  const { script: ran, text } = await new Project({ [SCRIPT]: script(SUITE, steps) }, env).run('--kit', kit, '-I', url);
  const presence = ran.sessions[0].results.find(({ id }) => id.endsWith('notification_presence'));
  expect([ran.outcome, presence?.result], text).toEqual(['no-baseline', 'pass']);
});
