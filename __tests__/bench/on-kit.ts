// Benchmarks that start Inferno too. Each gives rows of [measure, figure, target, whether it holds].
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startByHand } from '../inferno/by-hand.js';
import { startMedplum } from '../inferno/medplum.js';
import { installRuby, kit } from '../inferno/ruby.js';
import { startUsCoreServers, US_CORE, usCoreGuide } from '../inferno/us-core.js';
import { newAuthority } from '../support/authority.js';
import { Project } from '../support/project.js';
import { end, SCRIPT, script, start } from '../support/scripts.js';
import { atMost, faster, medians, ours, shareRow, timed } from './measure.js';

const MACHINES_AUTHORITIES = '/etc/ssl/certs/ca-certificates.crt';

/** The Ruby CLI needs this rule. */
const comparison_config = { normalized_strings: ['/0x\\h{16}/'] };

/** Checking a fix under `serve`, with one group broken. */
export async function failed() {
  const servers = await startUsCoreServers(installRuby());
  const project = new Project({ [SCRIPT]: servers.script }, servers.env);
  const { child, ended } = project.start('serve', '--kit', US_CORE);
  const measure = async () => {
    await Promise.race([once(child.stdout, 'data'), ended]);
    await project.record();
    await servers.break('Immunization');
    return medians({ whole: () => ours(project, ['run'], 3), own: () => ours(project, ['run', '--failed'], 3) });
  };
  const { whole, own } = await measure().finally(() => Promise.all([child.kill(), ended, servers.stop()]));
  return [
    faster(
      '`run --failed` on US Core with one group broken, against the whole script',
      own.rounds.ms,
      whole.rounds.ms,
      20,
    ),
  ];
}

/** What follow-up requests add to a first run: the time from the first of them to the last. */
export async function followups() {
  const servers = await startUsCoreServers(installRuby());
  const job = async () => {
    const times = [];
    const note = ({ headers }) => headers['cache-control'] === 'no-cache' && times.push(Date.now());
    servers.fhir.server.on('request', note);
    const { ms } = await ours(new Project({ [SCRIPT]: servers.script }, servers.env), ['run', '--kit', US_CORE], 3);
    servers.fhir.server.off('request', note);
    return { ms, asking: times.at(-1) - times[0] };
  };
  const { asking, ms } = (await medians({ job }).finally(servers.stop)).job.rounds;
  return [shareRow('Follow-up requests, of a first US Core job', asking, ms, 5)];
}

/** Times a job, the start up to its first request, what follows its last, and the servers, which run in this process. */
const profiled = (fhir, job) => async () => {
  const [started, before, asked] = [Date.now(), process.cpuUsage(), []];
  const note = () => asked.push(Date.now());
  fhir.server.on('request', note);
  const { processorMsSince } = await job().finally(() => fhir.server.off('request', note));
  const { user, system } = process.cpuUsage(before);
  const [ms, first] = [Date.now() - started, asked[0] - started];
  return {
    ms,
    first,
    tests: ms - first,
    last: Date.now() - asked.at(-1),
    servers: (user + system) / 1000,
    processorMs: processorMsSince?.(asked[0]),
  };
};

/** For a server, `contenders` gives our job and the documented way. Both must match one expected file, messages included. */
async function setUpUsCore() {
  const [ruby, authority] = [installRuby(), newAuthority()];
  const servers = await startUsCoreServers(ruby);
  const secure = await startMedplum(usCoreGuide(ruby), 0, { tls: authority.issue() });
  const folder = new Project({
    'lib/us_core.rb': "require 'us_core_test_kit'\n",
    'authorities.pem': readFileSync(MACHINES_AUTHORITIES, 'utf8') + authority.pem,
  });
  for (const name of ['config.ru', 'worker.rb', 'config/database.yml'])
    folder.write({ [name]: readFileSync(join(kit, name)) });
  const more = { ...servers.env, SSL_CERT_FILE: folder.path('authorities.pem') };

  const contenders = async (fhir) => {
    const steps = [start('2', { ...servers.inputs, url: fhir.url }, { timeout: 900 }), end('2')];
    const project = await new Project({ [SCRIPT]: script('us_core_v610', steps, comparison_config) }, more).record(
      '--kit',
      US_CORE,
    );
    const documented = async () => {
      const { url, env, stop } = await startByHand({ cwd: folder.dir, ruby, more });
      const words = ['exec', 'inferno', 'execute_script', project.path(SCRIPT), '-I', url];
      return timed('bundle', words, { cwd: folder.dir, env }).finally(stop);
    };
    return [profiled(fhir, () => ours(project, ['run', '--kit', US_CORE])), profiled(fhir, documented)];
  };
  return { contenders, secure, plain: servers.fhir, stop: () => Promise.all([servers.stop(), secure.close()]) };
}

/** US Core 6.1.0 from nothing running to a verdict. */
export async function uscore() {
  const { contenders, stop, ...servers } = await setUpUsCore();
  const [[ownTls, usualTls], [ownPlain, usualPlain]] = [
    await contenders(servers.secure),
    await contenders(servers.plain),
  ];
  const figures = await medians({ ownTls, usualTls, ownPlain, usualPlain }).finally(stop);
  const [own, usual, plain, usuallyPlain] = Object.values(figures).map(({ rounds }) => rounds);
  return [
    faster('US Core 6.1.0 on https, against the documented way: the whole job', own.ms, usual.ms, 2),
    faster('The same: to the first test', own.first, usual.first, 2),
    faster('The whole job on http', plain.ms, usuallyPlain.ms, 1.25),
    atMost('Our job on https, over ours on http', own.ms, plain.ms, 1.2),
  ];
}

/** Where the time of our job on https goes. */
export async function profile() {
  const { contenders, secure, stop } = await setUpUsCore();
  const [job] = await contenders(secure);
  const own = (await medians({ job }).finally(stop)).job.rounds;
  const infernos = own.tests.map((ms, round) => ms - own.servers[round] - own.processorMs[round]);
  return [
    shareRow('Of our job on https: the start', own.first, own.ms),
    shareRow("The servers' processor time", own.servers, own.ms),
    shareRow('Inferno, which is the rest', infernos, own.ms),
    shareRow('Our own processor time, of the job after the start', own.processorMs, own.tests, 3),
    shareRow('All that follows the last request, of the same', own.last, own.tests),
  ];
}
