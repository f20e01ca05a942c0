// Benchmarks that start Inferno too. Each gives rows of [measure, figure, target, whether it holds].
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startByHand } from '../inferno/by-hand.js';
import { installRuby, kit } from '../inferno/ruby.js';
import { startUsCoreServers, US_CORE } from '../inferno/us-core.js';
import { Project } from '../support/project.js';
import { SCRIPT } from '../support/scripts.js';
import { faster, medians, ours, timed } from './measure.js';

const comparison_config = { normalized_strings: ['/0x\\h{16}/'] };

/** Checking a fix under `serve`, with one group broken. */
export async function failed() {
  const servers = await startUsCoreServers(installRuby());
  const project = new Project({ [SCRIPT]: { ...servers.script, comparison_config } }, servers.env);
  const { child, ended } = project.start('serve', '--kit', US_CORE);
  const measure = async () => {
    await Promise.race([once(child.stdout, 'data'), ended]);
    await project.record();
    await servers.break('Immunization');
    return medians({ whole: () => ours(project, ['run'], 3), own: () => ours(project, ['run', '--failed'], 3) });
  };
  const { whole, own } = await measure().finally(() => Promise.all([child.kill(), ended, servers.stop()]));
  return [faster('`run --failed` on US Core with one group broken, against the whole script', own.ms, whole.ms, 20)];
}

/** US Core 6.1.0 from nothing running to a verdict. Both must match one expected file, messages included. */
export async function uscore() {
  const ruby = installRuby();
  const servers = await startUsCoreServers(ruby);
  const project = new Project({ [SCRIPT]: { ...servers.script, comparison_config } }, servers.env);
  await project.record('--kit', US_CORE);

  const folder = new Project({ 'lib/us_core.rb': "require 'us_core_test_kit'\n" });
  for (const name of ['config.ru', 'worker.rb', 'config/database.yml'])
    folder.write({ [name]: readFileSync(join(kit, name)) });

  const clocked = (job) => async () => {
    const started = Date.now();
    const firstTest = once(servers.fhir.server, 'request').then(() => Date.now() - started);
    await job();
    return { first: await firstTest, whole: Date.now() - started };
  };
  const { own, usual } = await medians({
    own: clocked(() => ours(project, ['run', '--kit', US_CORE])),
    usual: clocked(async () => {
      const { url, env, stop } = await startByHand({ cwd: folder.dir, ruby, more: servers.env });
      await timed('bundle', ['exec', 'inferno', 'execute_script', project.path(SCRIPT), '-I', url], {
        cwd: folder.dir,
        env,
      }).finally(stop);
    }),
  }).finally(servers.stop);

  return [
    faster('US Core 6.1.0, against the documented way: to the first test', own.first, usual.first, 2),
    faster('The same: the whole job', own.whole, usual.whole, 1.25),
  ];
}
