// `npm run soak [-- COUNT [scripts]]`: scripts must pass every time on real Inferno while every core is busy.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { installRuby } from '../inferno/ruby.js';
import { startInferno } from '../inferno/server.js';
import { US_CORE } from '../inferno/us-core.js';
import { freePort } from '../support/http.js';
import { Project } from '../support/project.js';
import { sixScripts } from './on-scripts.js';

async function withWaits() {
  const inferno = await startInferno({ port: await freePort() });
  const project = new Project({}, { INFERNO_BASE_URL: inferno.url }).withSamples();
  return () => project.run('execution_scripts/waits/*.yaml', 'execution_scripts/extensions/http_get.yaml');
}

async function sideBySide() {
  const { project } = await sixScripts(installRuby());
  return async () => {
    const { code, text } = await project.run('--kit', US_CORE, '--concurrency', 'auto', '--no-follow-up-requests');
    const logs = project
      .files(/logs\/(web|worker)\.log$/)
      .map(project.read)
      .join();
    return { code: code || Number(logs.includes('database is locked')), text };
  };
}

const count = Number(process.argv[2] ?? 200);
const runRound = await (process.argv[3] === 'scripts' ? sideBySide() : withWaits());
const burners = Array.from({ length: availableParallelism() }, () => spawn(process.execPath, ['-e', 'for (;;);']));
process.on('exit', () => burners.forEach((burner) => burner.kill()));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

for (let round = 1; round <= count; round++) {
  const { code, text } = await runRound();
  if (code !== 0) {
    console.log(`${text}\nFailed in round ${round}.`);
    process.exit(1);
  }
  if (count <= 20 || round % 20 === 0 || round === count) console.log(`${round} of ${count} rounds passed`);
}
process.exit(0);
