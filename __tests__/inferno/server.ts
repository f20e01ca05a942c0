import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { DATABASE } from '../../src/launcher/kit/home.js';
import { CLI, launch, temporaryFolder } from '../support/project.js';
import { startFhirServer } from './fhir-server.js';
import { installRuby, kit } from './ruby.js';

/** Starts a real Inferno with the sample kit, through `serve --kit`, and the FHIR server that the kit tests. */
export async function startInferno({ port = 4567, fhirPort = 0, basePath = '', onOutput = () => {} } = {}) {
  const fhir = await startFhirServer(fhirPort);
  const url = `http://localhost:${port}${basePath && `/${basePath}`}`;
  const scratch = temporaryFolder();
  const env = { ...installRuby(), INFERNO_HOST: new URL(url).origin, SAMPLE_FHIR_URL: fhir.url };

  const args = [CLI, 'serve', '--kit', kit, '--kit-services', 'none', '--ready-timeout', '300', '-I', url];
  const { child, output, ended } = launch(process.execPath, args, { env: { ...env, RUNNER_TEMP: scratch } });
  child.stderr.on('data', onOutput);
  const kill = () => child.kill();
  process.once('exit', kill);
  child.once('exit', () => process.off('exit', kill));
  const stop = () => Promise.all([kill(), ended, fhir.close()]);

  await Promise.race([once(child.stdout, 'data'), ended]);
  if (!output.stdout.startsWith('Inferno is at')) {
    await stop();
    throw new Error(output.text);
  }

  // The Ruby CLI's `execute` opens the database itself.
  const database = join(scratch, readdirSync(scratch)[0], 'home', DATABASE);
  const forRubyCli = { ...env, INITIALIZE_VALIDATOR_SESSIONS: 'false', SAMPLE_DATABASE: database };
  return { url, fhirUrl: fhir.url, env: forRubyCli, output, ended, stop };
}
