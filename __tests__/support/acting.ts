import { runAction } from '../github/runner.js';
import { newGitHub } from './servers.js';

export const SERVER = 'execution_scripts/server.yaml';

/** A GitHub for one test, and `act`, which runs the action on a project against `inferno`. */
export async function setUpAction(inferno, project = inferno.project().withSamples(), usual = { scripts: SERVER }) {
  const github = await newGitHub();
  const act = (inputs, options) =>
    runAction(github, project.dir, { 'inferno-base-url': inferno.url, ...usual, ...inputs }, options);
  return { github, project, act };
}
