import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { launch, root, temporaryFolder } from '../support/project.js';
import { REPOSITORY } from './service.js';

export const manifest = parse(readFileSync(join(root, 'action.yml'), 'utf8'));
export const GITHUB_TOKEN = 'token-of-the-workflow';

const unescape = (text) => text.replace(/%(0D|0A|3A|2C|25)/g, decodeURIComponent);

/** The workflow commands that GitHub's runner would see in a log, in both of its forms. */
export function commandsIn(log) {
  return log.split(/\r\n|[\r\n]/).flatMap((line) => {
    const [, name, list = '', data] =
      /^\s*::([\w-]+)(?: (.*?))?::(.*)/.exec(line) ?? /##\[([\w-]+)(?: (.*?))?\](.*)/.exec(line) ?? [];
    const properties = list
      .split(',')
      .filter(Boolean)
      .map((pair) => pair.split(/=(.*)/, 2).map(unescape));
    return name ? { name, data: unescape(data), ...Object.fromEntries(properties) } : [];
  });
}

function runtimeToken(runId, jobId, ref) {
  const ac = JSON.stringify([ref, 'refs/heads/main'].map((Scope) => ({ Scope })));
  const part = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  return `${part({ alg: 'none' })}.${part({ scp: `Actions.Results:${runId}:${jobId}`, ac })}.signature`;
}

let checkout;

function actionCheckout() {
  if (!checkout) cpSync(join(root, 'dist'), join((checkout = temporaryFolder()), 'dist'), { recursive: true });
  return checkout;
}

/** Starts `dist/index.js` as the runner would: from a copy with no node_modules in reach, with the manifest's defaults. */
export function startAction(
  github,
  workspace,
  inputs,
  {
    event = 'pull_request',
    payload,
    sha = 'a1',
    base,
    runId = 100,
    matrix = null,
    attempt = 1,
    job = 'job',
    ref = event === 'pull_request' ? 'refs/pull/7/merge' : 'refs/heads/feature',
    user,
    env,
  } = {},
) {
  const temp = temporaryFolder();

  const files = {
    GITHUB_EVENT_PATH: 'event.json',
    GITHUB_OUTPUT: 'output',
    GITHUB_STEP_SUMMARY: 'summary',
    GITHUB_ENV: 'env',
    GITHUB_ARTIFACTS: 'artifacts',
    GITHUB_ARTIFACTS_LIST: 'artifacts-list',
  };
  for (const [name, file] of Object.entries(files)) writeFileSync((files[name] = join(temp, file)), '');
  const usual = event === 'pull_request' ? { pull_request: { number: 7, head: { sha }, base } } : {};
  writeFileSync(files.GITHUB_EVENT_PATH, JSON.stringify(payload ?? usual));

  const expressions = { '${{ github.token }}': GITHUB_TOKEN, '${{ toJSON(matrix) }}': JSON.stringify(matrix, null, 2) };
  const unknown = Object.keys(inputs).find((name) => !manifest.inputs[name]);
  if (unknown) throw new Error(`action.yml has no input ${unknown}`);
  const variables = Object.entries(manifest.inputs).map(([name, { default: fallback = '' }]) => [
    `INPUT_${name.toUpperCase()}`,
    String(inputs[name] ?? expressions[fallback] ?? fallback),
  ]);

  user?.own(temp, workspace, actionCheckout());
  const { child, output, ended } = launch(
    user?.node ?? process.env.ACTION_NODE ?? process.execPath,
    [join(actionCheckout(), manifest.runs.main)],
    {
      cwd: workspace,
      uid: user?.uid,
      env: {
        ...Object.fromEntries(variables),
        ...files,
        ACTIONS_RESULTS_URL: github.url,
        ACTIONS_RUNTIME_TOKEN: runtimeToken(runId, `${job}-${attempt}`, ref),
        GITHUB_ACTOR: 'maintainer',
        GITHUB_API_URL: github.url,
        GITHUB_EVENT_NAME: event,
        GITHUB_JOB: 'inferno',
        GITHUB_REF: ref,
        GITHUB_REPOSITORY: REPOSITORY,
        GITHUB_RUN_ATTEMPT: `${attempt}`,
        GITHUB_RUN_ID: `${runId}`,
        GITHUB_SERVER_URL: 'http://github.localhost',
        GITHUB_SHA: event === 'pull_request' ? 'merge0' : sha,
        GITHUB_WORKFLOW: 'Regression',
        GITHUB_WORKSPACE: workspace,
        RUNNER_NAME: `runner of ${job}`,
        RUNNER_TEMP: temp,
        ...env,
      },
    },
  );

  const finished = ended.then(({ code, text: log }) => {
    const blocks = readFileSync(files.GITHUB_OUTPUT, 'utf8').matchAll(/^(.+)<<(.+)\n([^]*?)\n\2$/gm);
    const outputs = Object.fromEntries([...blocks].map(([, name, , value]) => [name, value]));
    const index = join(outputs['report-dir'] ?? temp, 'report.json');
    const commands = commandsIn(log);
    return {
      code,
      log,
      outputs,
      commands,
      errors: commands.filter(({ name }) => name === 'error'),
      warnings: commands.filter(({ name }) => name === 'warning').map(({ data }) => data),
      summary: readFileSync(files.GITHUB_STEP_SUMMARY, 'utf8'),
      report: existsSync(index) ? JSON.parse(readFileSync(index, 'utf8')) : undefined,
    };
  });
  return { child, output, finished };
}

export const runAction = (...args) => startAction(...args).finished;
