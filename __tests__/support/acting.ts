import { newRun } from '../github/pull-request.js';
import { runAction } from '../github/runner.js';
import { temporaryFolder } from './project.js';
import { newGitHub } from './servers.js';

export const SERVER = 'execution_scripts/server.yaml';

/** A GitHub for one test, and `act`, which runs the action on a project against `inferno`. */
export async function setUpAction(inferno, project = inferno.project().withSamples(), usual = { scripts: SERVER }) {
  const github = await newGitHub();
  const act = (inputs, options) =>
    runAction(github, project.dir, { 'inferno-base-url': inferno.url, ...usual, ...inputs }, options);
  return { github, project, act };
}

/** Pushes a project's files to the pull request's branch, and gives the options for a run of that commit. */
export function pushed(github, project, runId) {
  const files = project.files(/^(?!inferno-report)/).filter((name) => !/(actual|compared)_results_/.test(name));
  github.repository.push('feature', Object.fromEntries(files.map((name) => [name, project.read(name)])));
  return newRun(github, runId);
}

/** Runs `mode: accept` in an empty workspace, as after a comment on the pull request. */
export function acceptByComment(github, body, login = 'maintainer', number = 7) {
  const payload = { issue: { number, pull_request: {} }, comment: { body, user: { login } } };
  return runAction(github, temporaryFolder(), { mode: 'accept' }, { event: 'issue_comment', payload, runId: 900 });
}
