import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { Project } from '../support/project.js';
import { gemFolder } from './ruby.js';

/** A copy of the SMART kit's three loopback scripts, so that a mismatch writes nothing into the installed gem. */
export function smartProject(rubyEnv, env) {
  const project = new Project({}, env);
  const folder = 'execution_scripts/client_vs_server';
  cpSync(join(gemFolder('smart_app_launch_test_kit', rubyEnv), folder), project.path(folder), { recursive: true });
  return project;
}
