// Benchmarks of the time to the first test, through the action. Each gives rows of [measure, figure, target, whether it holds].
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { runAction } from '../github/runner.js';
import { startGitHub } from '../github/service.js';
import { installRuby } from '../inferno/ruby.js';
import { startUsCoreServers, US_CORE } from '../inferno/us-core.js';
import { useDocker } from '../support/docker.js';
import { Project, temporaryFolder } from '../support/project.js';
import { oneRun, SCRIPT } from '../support/scripts.js';
import { faster, medians, seconds, times } from './measure.js';

/** Gives a function that runs US Core's Patient group on a machine with no image, and times the start. */
async function setUp() {
  const ruby = installRuby();
  const [servers, github] = await Promise.all([startUsCoreServers(ruby), startGitHub()]);
  const project = new Project({ [SCRIPT]: oneRun('us_core_v610', '2.2', servers.inputs) });
  const start = async (takes, env, run) => {
    const docker = { ...useDocker(ruby.PATH).env, DOCKER_SECONDS: JSON.stringify(takes) };
    const inputs = { kit: US_CORE, 'update-expected': true, 'upload-artifact': false, comment: 'never' };
    const started = Date.now();
    const firstTest = once(servers.fhir.server, 'request').then(() => Date.now() - started);
    const { code, log } = await runAction(github, project.dir, inputs, { ...run, env: { ...docker, ...env } });
    if (code !== 0) throw new Error(log.slice(-3000));
    return { ms: await firstTest };
  };
  return { start, ruby, stop: () => Promise.all([servers.stop(), github.stop()]) };
}

export async function start() {
  const { start, ruby, stop } = await setUp();
  const takes = { pull: 10, boot: 4, build: 10 };
  const env = { BUNDLE_PATH: ruby.BUNDLE_PATH };
  await start({}, env);
  const { slow, instant } = await medians({
    slow: () => start(takes, env),
    instant: () => start({}, env),
  }).finally(stop);

  // The guides can be loaded only once both the validator and the kit are up.
  const chain = Math.max(1000 * (takes.pull + takes.boot), instant.ms) + 1000 * takes.build;
  return [
    [
      'The start, over its longest chain, with 10 s to pull, 4 s to boot and 10 s to warm',
      `${times(slow.ms / chain)} (${seconds(slow.ms)}, ${seconds(chain)})`,
      'at most 1.15×',
      slow.ms / chain <= 1.15,
    ],
  ];
}

/** It installs the gems from the machine's registry. */
export async function cache() {
  const { start, stop } = await setUp();
  const folder = temporaryFolder();
  const onNewRunner = (run, hasCache) => {
    rmSync(folder, { recursive: true, force: true });
    return start(
      {},
      { XDG_CACHE_HOME: folder, BUNDLE_PATH: '', ...(hasCache && { ACTIONS_CACHE_SERVICE_V2: 'true' }) },
      run,
    );
  };
  let pulls = 0;
  await onNewRunner({ event: 'push', ref: 'refs/heads/main' }, true);
  const { warm, cold } = await medians({
    warm: () => onNewRunner({ ref: `refs/pull/${++pulls}/merge` }, true),
    cold: () => onNewRunner({}, false),
  }).finally(stop);
  return [
    faster(
      "A new pull request's first test after a run on the default branch, against no cache",
      warm.rounds.ms,
      cold.rounds.ms,
      5,
    ),
  ];
}
