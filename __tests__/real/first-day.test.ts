// A team with a server that is far from finished follows the first-day guide, with the recipe's script for US Core 7.0.0.

import { expect, it } from 'vitest';
import { label, newRun, runCheck, stepOf } from '../github/pull-request.js';
import { referenceData, startFacade, usCore7Guide } from '../inferno/facade.js';
import { startValidator } from '../inferno/validator.js';
import { pushed } from '../support/acting.js';
import { freePort } from '../support/http.js';
import { filesOfGuide, recipe } from '../support/manual.js';
import { processesOf } from '../support/processes.js';
import { Project, temporaryFolder } from '../support/project.js';
import { inTurn } from '../support/scripts.js';
import { forTest, newGitHub } from '../support/servers.js';
import { rubyEnv } from './ruby.js';

/** With `groups`, the recipe's script runs only those. */
async function followGuide(groups) {
  const guide = usCore7Guide(rubyEnv());
  const script = recipe('Data that covers US Core');
  if (groups) script.steps = inTurn('', groups, script.steps[0].start_run.inputs).steps;
  const project = new Project({
    ...Object.fromEntries(Object.entries(filesOfGuide()).filter(([path]) => path.startsWith('.github'))),
    'execution_scripts/us_core_v700.yaml': script,
    ...referenceData(guide),
  });
  const [github, validator, port, temp] = [
    await newGitHub(),
    await forTest(startValidator()),
    await freePort(),
    temporaryFolder(),
  ];
  const { PATH, BUNDLE_PATH } = rubyEnv();
  const env = {
    PATH,
    BUNDLE_PATH,
    RUNNER_TEMP: temp,
    FHIR_RESOURCE_VALIDATOR_URL: validator.url,
    FHIRPATH_URL: validator.url,
  };
  pushed(github, project, 100);
  const check = async (runId, firstId) => {
    const facade = await startFacade(guide, firstId, port);
    const inputs = { ...stepOf(github, 'inferno-regression.yml', 'synchronize'), inputs: `url: ${facade.url}` };
    const given = { ...env, INFERNO_BASE_URL: `http://localhost:${await freePort()}` };
    return runCheck(github, inputs, { ...newRun(github, runId), env: given }).finally(facade.close);
  };

  const first = await check(100, 1);
  const [{ outcome, problems, sessions }] = first.report.scripts;
  expect([outcome, processesOf(temp)], first.summary).toEqual(['no-baseline', []]);
  expect(problems.map(({ hint }) => hint).join()).toMatch(/\d+ Observation, answered 422.*A value is required/);
  const absent = sessions[0].toFix.filter(({ title }) => /Goal|CarePlan|Device/.test(title));
  expect(absent, first.summary).toMatchObject([{ id: 'absent-type', proof: { rule: 'absent-type' } }]);

  await label(github, { inputs: stepOf(github, 'inferno-accept.yml', 'labeled') });
  const second = await check(101, 1001);
  expect(second.report.scripts[0].outcome, second.summary).toBe('passed');
  expect(github.comments[0].body).toContain('## ✅');
}

const TITLE = 'the first run gives a baseline with nothing pasted, and the second is green with new ids';

it(`${TITLE}: Patient, CarePlan, Goal and Immunization`, () => followGuide(['4.2', '4.4', '4.14', '4.15']));

it(`${TITLE}: the whole suite`, { tags: 'weekly' }, () => followGuide());
