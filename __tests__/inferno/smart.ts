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

/** Gives the scripts `http` for each of their commands. */
export function withoutCommands(project) {
  const visit = /command: .*visit_and_wait\S+ ('.*')/g;
  const access = /command: .*access_data\S+ \S+ (\S+) ('.*') (\S+).*/g;
  const read =
    "{ url: '{inferno_base_url}custom/$1/fhir/Patient/$3', headers: { Authorization: 'Bearer {session_data.bearer_token}' } }";
  for (const name of project.files(/\.yaml$/))
    project.write({ [name]: project.read(name).replace(visit, 'http: $1').replace(access, `http: [${read}, $2]`) });
  return project;
}
