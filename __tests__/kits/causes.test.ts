// The causes that kits other than US Core give.
import { beforeAll, expect, it } from 'vitest';
import { PLAN_NET, planNetGuide, startDirectory } from '../inferno/directory.js';
import { ignoring, startGateway } from '../inferno/gateway.js';
import { installRuby } from '../inferno/ruby.js';
import { serveUsCore } from '../inferno/us-core.js';
import { newAuthority } from '../support/authority.js';
import { sendJson, serve } from '../support/http.js';
import { Project } from '../support/project.js';
import { oneRun, SCRIPT } from '../support/scripts.js';
import { forTest } from '../support/servers.js';

let servers;
beforeAll(async () => {
  servers = await serveUsCore(installRuby(), '--kit', `${PLAN_NET}\nudap_security_test_kit@0.12.2`);
  return servers.stop;
});

const projectFor = (suite, inputs) =>
  new Project({ [SCRIPT]: oneRun(suite, 'suite', inputs) }, { INFERNO_BASE_URL: servers.url });

it('Plan-Net on a server that ignores _include has that as its first cause, and tests that then run are no lost passes', async () => {
  const gateway = await forTest(startGateway((await forTest(startDirectory(planNetGuide(servers.env)))).url));
  const project = projectFor('davinci_plan_net_server_v110', { url: gateway.url });
  await gateway.reset([ignoring('_include')]);
  const { toFix } = (await project.run()).script.sessions[0];
  expect(toFix.length).toBeLessThanOrEqual(30);
  expect(toFix.filter(({ title }) => title.includes('_include'))).toEqual([toFix[0]]);
  expect(toFix).toContainEqual(
    expect.objectContaining({ kind: 'input', title: expect.stringContaining('INFERNO_DISABLE_TLS_TEST') }),
  );

  await gateway.reset();
  const { code } = await project.run('--fail-on', 'regression');
  const [aboveFold] = project.read('inferno-report/summary.md').split('<details>');
  expect(code).toBe(3);
  expect(aboveFold).toContain('now get further');
  expect(aboveFold).not.toMatch(/\d regression/);
});

it("UDAP's attestations are one cause, and a refused registration is judged, with the server's reason", async () => {
  const server = await forTest(
    serve((request, response) => {
      if (request.url === '/register')
        return sendJson(response, 400, {
          error: 'invalid_software_statement',
          error_description: 'The chain is not trusted.',
        });
      sendJson(response, 200, {
        registration_endpoint: `${server.url}/register`,
        token_endpoint: `${server.url}/token`,
      });
    }),
  );
  const { cert, key } = newAuthority().issue();
  const project = projectFor('udap_security', {
    udap_fhir_base_url: `${server.url}/fhir`,
    ...Object.fromEntries(
      ['auth_code', 'client_credentials'].flatMap((flow) => [
        [`udap_${flow}_flow_client_cert_pem`, `${cert}`],
        [`udap_${flow}_flow_client_private_key`, `${key}`],
        [`udap_${flow}_flow_registration_scope`, 'system/*.read'],
      ]),
    ),
    udap_auth_code_flow_cert_iss: server.url,
    udap_cert_iss_client_creds_flow: server.url,
  });
  const { script, text } = await project.run();
  expect(script.outcome, text).toBe('no-baseline');
  expect(script.sessions[0].toFix).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ kind: 'input', title: expect.stringContaining('Answer 40 attestations') }),
      expect.objectContaining({ kind: 'defect', title: '`POST /register` answered 400: The chain is not trusted.' }),
    ]),
  );
});
