// These start Inferno on port 4567, which the SMART kit's expected results take for granted.
import { expect, it } from 'vitest';
import { runAction } from '../github/runner.js';
import { logIn, PASSWORD, startPortal } from '../inferno/portal.js';
import { seleniumEnv } from '../inferno/ruby.js';
import { smartProject, withoutCommands } from '../inferno/smart.js';
import { Project, temporaryFolder } from '../support/project.js';
import { end, EXPECTED, SCRIPT, script, start, waiting } from '../support/scripts.js';
import { forTest, newGitHub, realInferno } from '../support/servers.js';
import { rubyEnv } from './ruby.js';

async function expectAllToPass(project, inputs, more) {
  const { PATH, BUNDLE_PATH } = rubyEnv();
  const kit = { kit: 'smart_app_launch_test_kit@1.0.3\nselenium-webdriver@4.52.0', ...inputs };
  const { code, report, log, warnings } = await runAction(await newGitHub(), project.dir, kit, {
    env: { PATH, BUNDLE_PATH, ...more },
  });
  expect(
    report.scripts.map(({ outcome }) => outcome),
    log,
  ).toEqual(['passed', 'passed', 'passed']);
  expect([code, warnings]).toEqual([0, []]);
}

it(
  "the SMART App Launch kit's client_vs_server scripts pass unchanged, against their own expected results",
  { timeout: 600_000 },
  () => expectAllToPass(smartProject(rubyEnv()), {}, seleniumEnv(temporaryFolder())),
);

it('they pass with http in place of their commands', { timeout: 600_000 }, () =>
  expectAllToPass(withoutCommands(smartProject(rubyEnv())), { 'allow-commands': 'never' }),
);

it("a standalone launch passes through the sample server's login and consent pages, and shows no password", async () => {
  const [portal, github] = [await forTest(startPortal()), await newGitHub()];
  const auth = { auth_type: 'public', client_id: 'inferno' };
  const steps = [
    start('1', { url: `${portal.url}/fhir`, standalone_smart_auth_info: auth }),
    waiting('1.2.02', { browser: logIn('{wait_links.authorize}') }),
    end('1'),
  ];
  const project = new Project({ [SCRIPT]: script('smart_stu2_2', steps) });
  const { report, log, summary, outputs } = await runAction(github, project.dir, {
    'inferno-base-url': realInferno().url,
    'allow-commands': 'never',
    'update-expected': true,
    'secret-inputs': `portal_password: ${PASSWORD}`,
  });

  const [{ outcome, sessions }] = report.scripts;
  const failures = sessions[0].failingTests.filter(({ title }) => !/TLS|transport layer/.test(title));
  expect([outcome, failures, sessions[0].counts.pass > 15], log).toEqual(['updated', [], true]);
  const artifact = Object.values(github.download(outputs['artifact-id']));
  expect([log, summary, github.comments[0].body, project.read(EXPECTED), ...artifact].join()).not.toMatch(
    /correct.{1,3}horse/,
  );
});

it("init takes no preset that names somebody else's server, and asks for the user's own URL", async () => {
  const project = new Project();
  const { stdout } = await project.cli('init', 'smart_stu2_2', '-I', realInferno().url);
  expect([project.read('execution_scripts/smart_stu2_2.yaml').includes('preset:'), stdout]).toEqual([
    false,
    expect.stringMatching(/give .*url/),
  ]);
});
