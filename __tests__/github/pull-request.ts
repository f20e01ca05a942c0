// What happens on the stand-in's pull request 7, whose branch is `feature`.
import { parse } from 'yaml';
import { temporaryFolder } from '../support/project.js';
import { runAction } from './runner.js';
import { REPOSITORY } from './service.js';

/** Makes a run of the branch's head known to GitHub, and gives the options to run a job of it with. */
export function newRun(github, runId, more) {
  const sha = github.repository.head('feature');
  github.pulls[0].head.sha = sha;
  github.runs[runId] = {
    id: runId,
    workflow_id: 1,
    event: 'pull_request',
    status: 'completed',
    head_sha: sha,
    head_branch: 'feature',
    head_repository: { full_name: REPOSITORY },
    ...more,
  };
  return { sha, runId };
}

/** Runs a job on the pull request's merge commit, as GitHub does, or on the commit `checkedOut`. */
export function runCheck(github, inputs, { path, checkedOut, env, ...options }) {
  const { repository } = github;
  const [merge, base] = [repository.merge('feature'), { ref: 'main', sha: repository.head('main') }];
  const workspace = repository.checkOut(checkedOut ?? merge, path).dir;
  return runAction(github, workspace, inputs, { base, ...options, env: { GITHUB_SHA: merge, ...env } });
}

/** The inputs of our step in a workflow of the pull request, which must answer this kind of `pull_request` event. */
export function stepOf(github, workflow, type) {
  const { repository } = github;
  const { on, jobs } = parse(repository.filesAt(repository.merge('feature'))[`.github/workflows/${workflow}`]);
  if (!('pull_request' in on) || !(on.pull_request?.types ?? ['opened', 'synchronize']).includes(type))
    throw new Error(`${workflow} does not start on ${type}`);
  const given = Object.entries(Object.values(jobs)[0].steps.at(-1).with);
  return Object.fromEntries(given.filter(([, value]) => !`${value}`.includes('${{ inputs.')));
}

/** Sets a label, and runs `mode: accept` in an empty workspace. */
export function label(github, { name = 'inferno-accept', login = 'maintainer', inputs = { mode: 'accept' } } = {}) {
  github.labels.add(name);
  const { sha } = newRun(github, 900, { workflow_id: 9, status: 'in_progress' });
  const payload = { action: 'labeled', label: { name }, sender: { login }, pull_request: { number: 7, head: { sha } } };
  return runAction(github, temporaryFolder(), inputs, { payload, runId: 900, env: { GITHUB_ACTOR: login } });
}
