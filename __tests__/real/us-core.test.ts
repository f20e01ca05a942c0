// A FHIR server team's days, on US Core 6.1.0 against Medplum's server. Each test goes on from the one before.
import { beforeAll, expect, it } from 'vitest';
import { runAction } from '../github/runner.js';
import { startGitHub } from '../github/service.js';
import { startUsCoreServers, US_CORE } from '../inferno/us-core.js';
import { freePort } from '../support/http.js';
import { processesOf } from '../support/processes.js';
import { Project, temporaryFolder } from '../support/project.js';
import { EXPECTED, SCRIPT } from '../support/scripts.js';
import { rubyEnv } from './ruby.js';

const LONG = { timeout: 1_200_000 };
const project = new Project();
let servers, github;

beforeAll(async () => {
  [servers, github] = await Promise.all([startUsCoreServers(rubyEnv()), startGitHub()]);
  project.env = servers.env;
  return () => Promise.all([servers.stop(), github.stop()]);
});

it('one script and a gem are enough for a check', LONG, async () => {
  const temp = temporaryFolder();
  project.write({ [SCRIPT]: servers.script });
  const inputs = { kit: US_CORE, 'inferno-base-url': `http://localhost:${await freePort()}` };
  const { report, log } = await runAction(github, project.dir, inputs, { env: { ...servers.env, RUNNER_TEMP: temp } });
  expect(report.scripts[0].outcome, log).toBe('no-baseline');
  expect(project.json(EXPECTED).length).toBeGreaterThan(400);
  expect(processesOf(temp)).toEqual([]);
});
