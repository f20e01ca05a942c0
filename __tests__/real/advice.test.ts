// Advice that needs US Core to be followed, and partial runs of it.
import { expect, it } from 'vitest';
import { newRun, runCheck } from '../github/pull-request.js';
import { answering, outcome, startGateway } from '../inferno/gateway.js';
import { startMedplum } from '../inferno/medplum.js';
import { serveUsCore, US_CORE, usCoreGuide } from '../inferno/us-core.js';
import { fixCommandIn, paste } from '../support/advice.js';
import { newAuthority } from '../support/authority.js';
import { freePort } from '../support/http.js';
import { Project } from '../support/project.js';
import { oneRun, SCRIPT } from '../support/scripts.js';
import { forTest, newGitHub } from '../support/servers.js';
import { useUsCore } from '../support/us-core-case.js';
import { rubyEnv } from './ruby.js';

const usCore = useUsCore();

it("the comment's command, pasted in a fresh clone, is red until the server is fixed, with serve and without", async () => {
  const [github, gateway] = [await newGitHub(), await forTest(startGateway(usCore.fhir.url))];
  const steps = { setup: ['{inputs.url}/metadata'], ...oneRun('us_core_v610', '2.15', { patient_ids: 'example' }) };
  const project = await usCore.project({ [SCRIPT]: steps }).record('--inputs', `url: ${gateway.url}`);
  const sha = github.repository.push(
    'feature',
    Object.fromEntries(project.files(/^exec/).map((name) => [name, project.read(name)])),
  );

  await gateway.reset([answering(({ query }) => query.has('status'), outcome(500))]);
  const own = `http://localhost:${await freePort()}`;
  const inputs = { kit: US_CORE, 'inferno-base-url': own, inputs: `url: ${gateway.url}`, 'fail-on': 'regression' };
  await runCheck(github, inputs, { ...newRun(github, 100), env: usCore.env });
  const command = fixCommandIn(github.comments[0].body);
  const follow = (url) => paste(github.repository.checkOut(sha), command.replace(own, url), usCore.env);

  const beside = expect.stringContaining('Using the Inferno that serve keeps up');
  expect(await follow(usCore.url)).toMatchObject({ code: 3, stdout: beside });
  await gateway.reset();
  expect([await follow(usCore.url), await follow(own)]).toMatchObject([
    { code: 0, stdout: beside },
    { code: 0, stdout: expect.stringContaining('Started us_core_test_kit') },
  ]);
  expect((await project.run('--kit', 'us_core_test_kit@1.0.0')).text).toContain('serve keeps another kit up');
}, 600_000);

it('a refresh token that works once is not sent again by the next group', async () => {
  const { gateway, run, record } = await usCore.open(['2.3', '2.15']);
  const login = [
    '--secret-inputs',
    `smart_auth_info: { refresh_token: refresh-0, client_id: ci, token_url: '${gateway.url}/token' }`,
  ];
  const renewing = () => {
    let turn = 0;
    return (asked, next) => {
      if (asked.type !== 'token')
        return asked.headers.authorization === `Bearer access-${turn}` ? next(asked) : outcome(401);
      if (new URLSearchParams(asked.form).get('refresh_token') !== `refresh-${turn}`)
        return { status: 400, body: { error: 'invalid_grant' } };
      turn++;
      return {
        status: 200,
        body: { access_token: `access-${turn}`, refresh_token: `refresh-${turn}`, expires_in: 3600 },
      };
    };
  };
  await record([]);
  for (const flags of [[], ['--only', '2.3', '2.15']]) {
    const { code, text } = await run([renewing()], ...login, ...flags);
    expect(code, text).toBe(0);
  }
});

it(
  'under serve, the advice on a private authority is to give it to serve, and that cures it',
  { tags: 'weekly' },
  async () => {
    const authority = newAuthority();
    const secure = await forTest(startMedplum(usCoreGuide(rubyEnv()), 0, { tls: authority.issue() }));
    const files = {
      [SCRIPT]: oneRun('us_core_v610', '2.3', { url: secure.url, patient_ids: 'example' }),
      'ca.pem': authority.pem,
    };
    const project = new Project(files);
    const { messages } = await project.run('-I', usCore.url, '--ca-certificate', 'ca.pem');
    const [, flag] = /give serve (\S+) FILE/.exec(messages);

    const trusting = await forTest(serveUsCore(rubyEnv(), flag, project.path('ca.pem')));
    expect((await project.run('-I', trusting.url)).outcomes).toEqual(['no-baseline']);
  },
);
