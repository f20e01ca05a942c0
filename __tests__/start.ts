// `npm start`: runs the sample scripts, on the simulator unless INFERNO_BASE_URL names an Inferno.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { startSimulator } from './simulator/server.js';

const simulator = process.env.INFERNO_BASE_URL ? undefined : await startSimulator();
const url = simulator?.url ?? process.env.INFERNO_BASE_URL;
console.log(
  simulator
    ? `Running the sample scripts on the Inferno simulator at ${url}. Set INFERNO_BASE_URL to use a real Inferno.`
    : 'Running the sample scripts on the Inferno that INFERNO_BASE_URL names.',
);
const cli = spawn(process.execPath, ['dist/cli.js', 'run', '-I', url, ...process.argv.slice(2)], { stdio: 'inherit' });
const [code] = await once(cli, 'exit');
await simulator?.stop();
process.exitCode = code ?? 1;
