// These start Inferno on port 4567, which the SMART kit's expected results take for granted.
import { expect, it } from 'vitest';
import { runAction } from '../github/runner.js';
import { seleniumEnv } from '../inferno/ruby.js';
import { smartProject } from '../inferno/smart.js';
import { temporaryFolder } from '../support/project.js';
import { newGitHub } from '../support/servers.js';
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
