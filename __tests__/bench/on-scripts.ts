// A kit's check: several scripts on one Inferno, against Inferno's template workflow, which gives each a runner of its own.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startByHand } from '../inferno/by-hand.js';
import { installRuby, kit } from '../inferno/ruby.js';
import { smartProject, withoutCommands } from '../inferno/smart.js';
import { startUsCoreServers, US_CORE } from '../inferno/us-core.js';
import { readBody, serve } from '../support/http.js';
import { Project } from '../support/project.js';
import { end, script, start } from '../support/scripts.js';
import { atMost, faster, medians, ours, timed } from './measure.js';

const VERSIONS = ['311', '400', '501', '610', '700', '800'];
const LATENCY_MS = 100;

/** It keeps each reply, so that the server's own work does not compete for the cores. */
export async function startSlowServer(target) {
  const kept = new Map();
  const slow = { latencyMs: 0 };
  const server = await serve(async (request, response) => {
    const [body, due] = [`${await readBody(request)}`, sleep(slow.latencyMs)];
    const key = `${request.method} ${request.url} ${body}`;
    const ask = () => fetch(new URL(request.url, target), { method: request.method, body: body || undefined });
    if (!kept.has(key))
      kept.set(
        key,
        ask().then(async (reply) => [reply.status, await reply.text()]),
      );
    const [[status, text]] = await Promise.all([kept.get(key), due]);
    response.writeHead(status, { 'content-type': 'application/fhir+json' }).end(text);
  });
  return Object.assign(slow, { url: `${server.url}/fhir`, close: server.close });
}

/** The proportional memory of all Ruby, Redis and Node processes but this one, in gigabytes. */
function gigabytesInUse() {
  const pids = execFileSync('pgrep', ['-f', 'inferno|sidekiq|puma|redis-server|boot.rb|cli.js'], {
    encoding: 'utf8',
  }).split('\n');
  const kilobytesOf = (pid) => {
    try {
      return Number(/^Pss: +(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))[1]);
    } catch {
      return 0;
    }
  };
  return pids.filter((pid) => pid !== `${process.pid}`).reduce((sum, pid) => sum + kilobytesOf(pid), 0) / 1e6;
}

/** Six scripts with their baselines, and the server that they test. */
export async function sixScripts(ruby) {
  const servers = await startUsCoreServers(ruby);
  const server = await startSlowServer(servers.fhir.url);
  const scriptOf = (suite, group = `${suite}-${suite}_fhir_api`) =>
    script(suite, [start(group, { ...servers.inputs, url: server.url }, { timeout: 1800 }), end(group)], {
      normalized_strings: ['/0x\\h{16}/'],
    });
  const project = new Project(
    Object.fromEntries(
      VERSIONS.map((version) => [`execution_scripts/${version}.yaml`, scriptOf(`us_core_v${version}`)]),
    ),
    servers.env,
  );
  await project.record('--kit', US_CORE, '--concurrency', 'auto', '--no-follow-up-requests');
  return { project, server, env: servers.env, stop: () => Promise.all([server.close(), servers.stop()]) };
}

export async function scripts() {
  const ruby = installRuby();
  const { project, server, env, stop } = await sixScripts(ruby);
  server.latencyMs = LATENCY_MS;
  // A kit's repository sends no follow-up requests.
  const run = (...words) => ours(project, ['run', ...words, '--kit', US_CORE, '--no-follow-up-requests']);

  const together = async () => {
    let gigabytes = 0;
    const watch = setInterval(() => (gigabytes = Math.max(gigabytes, gigabytesInUse())), 5000);
    const { ms } = await run('--concurrency', 'auto').finally(() => clearInterval(watch));
    slowest ??= project
      .json('inferno-report/report.json')
      .scripts.toSorted((a, b) => b.durationMs - a.durationMs)[0].path;
    return { ms, gigabytes };
  };
  let slowest;

  const folder = new Project({ 'lib/us_core.rb': "require 'us_core_test_kit'\n" });
  for (const name of ['config.ru', 'worker.rb', 'config/database.yml'])
    folder.write({ [name]: readFileSync(join(kit, name)) });
  const inTurn = async () => {
    const started = Date.now();
    const inferno = await startByHand({ cwd: folder.dir, ruby, more: env });
    const runAll = async () => {
      for (const name of project.files(/^execution_scripts.*yaml$/))
        await timed('bundle', ['exec', 'inferno', 'execute_script', project.path(name), '-I', inferno.url], {
          cwd: folder.dir,
          env: inferno.env,
        });
    };
    await runAll().finally(inferno.stop);
    return { ms: Date.now() - started };
  };

  const { own, alone, usual } = await medians({ own: together, alone: () => run(slowest), usual: inTurn }).finally(
    stop,
  );
  const most = Math.max(...own.rounds.gigabytes);
  return [
    atMost('Six US Core scripts with `concurrency: auto`, over the slowest alone', own.rounds.ms, alone.rounds.ms, 1.4),
    faster('The same, against the Ruby CLI over all six', own.rounds.ms, usual.rounds.ms, 3),
    ['Its memory, without a validator', `${most.toFixed(1)} GB`, 'at most 5 GB', most <= 5],
  ];
}

/** Scripts that wait run in turn. */
export async function waits() {
  const ruby = installRuby();
  const project = withoutCommands(smartProject(ruby, { PATH: ruby.PATH, BUNDLE_PATH: ruby.BUNDLE_PATH }));
  const run = (...words) =>
    ours(project, ['run', ...words, '--kit', 'smart_app_launch_test_kit@1.0.3', '--kit-services', 'none']);
  await run();
  const slowest = project
    .json('inferno-report/report.json')
    .scripts.toSorted((a, b) => b.durationMs - a.durationMs)[0].path;
  const { own, alone } = await medians({ own: () => run('--concurrency', 'auto'), alone: () => run(slowest) });
  return [
    atMost("The SMART kit's three scripts, which wait, over the slowest alone", own.rounds.ms, alone.rounds.ms, 1.4),
  ];
}
