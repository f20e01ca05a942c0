import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runAction } from '../github/runner.js';
import { gemFolder, seleniumEnv } from '../inferno/ruby.js';
import { Project, temporaryFolder } from '../support/project.js';
import { newGitHub } from '../support/servers.js';
import { rubyEnv } from './ruby.js';

it(
  "the SMART App Launch kit's client_vs_server scripts pass unchanged, against their own expected results",
  { timeout: 600_000 },
  async () => {
    // A copy, so that a mismatch writes nothing into the installed gem.
    const project = new Project();
    cpSync(
      join(gemFolder('smart_app_launch_test_kit', rubyEnv()), 'execution_scripts/client_vs_server'),
      project.path('execution_scripts/client_vs_server'),
      { recursive: true },
    );
    const env = { ...rubyEnv(), ...seleniumEnv(temporaryFolder()) };
    const { code, report, log, warnings } = await runAction(await newGitHub(), project.dir, {}, { env });
    expect(
      report.scripts.map(({ outcome }) => outcome),
      log,
    ).toEqual(['passed', 'passed', 'passed']);
    expect([code, warnings]).toEqual([0, []]);
  },
);
