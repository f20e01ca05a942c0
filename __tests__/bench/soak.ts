// `npm run soak [-- COUNT]`: the scripts with waits must pass every time on real Inferno while every core is busy.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { startInferno } from '../inferno/server.js';
import { freePort } from '../support/http.js';
import { Project } from '../support/project.js';

const count = Number(process.argv[2] ?? 200);
const inferno = await startInferno({ port: await freePort() });
const burners = Array.from({ length: availableParallelism() }, () => spawn(process.execPath, ['-e', 'for (;;);']));
process.on('exit', () => burners.forEach((burner) => burner.kill()));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const project = new Project({}, { INFERNO_BASE_URL: inferno.url }).withSamples();
for (let round = 1; round <= count; round++) {
  const { code, text } = await project.run(
    'execution_scripts/waits/*.yaml',
    'execution_scripts/extensions/http_get.yaml',
  );
  if (code !== 0) {
    console.log(`${text}\nFailed in round ${round}.`);
    process.exit(1);
  }
  if (round % 20 === 0 || round === count) console.log(`${round} of ${count} rounds passed`);
}
process.exit(0);
