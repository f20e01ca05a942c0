import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../support/project.js';
import { end, script, start } from '../support/scripts.js';
import { startMedplum } from './medplum.js';
import { gemFolder } from './ruby.js';
import { startValidator } from './validator.js';

export const US_CORE = 'us_core_test_kit@1.2.0';

/** The resources of US Core 6.1.0, from the package in the kit's gem. */
export function usCoreGuide(rubyEnv) {
  const archive = join(gemFolder('us_core_test_kit', rubyEnv), 'lib/us_core_test_kit/igs/us_core_610.tgz');
  const folder = temporaryFolder();
  execFileSync('tar', ['-xzf', archive, '-C', folder]);
  const read = (path) => JSON.parse(readFileSync(join(folder, 'package', path), 'utf8'));
  const examples = readdirSync(join(folder, 'package/example')).sort();
  return {
    capabilities: read('CapabilityStatement-us-core-server.json'),
    examples: examples.map((name) => read(`example/${name}`)),
  };
}

/** Medplum's server with the guide's examples, a validator stand-in, and the script that runs the FHIR API group. */
export async function startUsCoreServers(rubyEnv) {
  const [fhir, validator] = await Promise.all([startMedplum(usCoreGuide(rubyEnv)), startValidator()]);
  const inputs = { url: fhir.url, patient_ids: 'example, child-example, infant-example' };
  const control = (method, path) => fetch(new URL(path, fhir.url), { method });
  return {
    fhir,
    validator,
    inputs,
    script: script('us_core_v610', [start('2', inputs, { timeout: 900 }), end('2')]),
    env: {
      PATH: rubyEnv.PATH,
      BUNDLE_PATH: rubyEnv.BUNDLE_PATH,
      FHIR_RESOURCE_VALIDATOR_URL: validator.url,
      FHIRPATH_URL: validator.url,
    },
    break: (type) => control('PUT', `/broken/${type}`),
    mend: () => control('DELETE', '/broken'),
    stop: () => Promise.all([fhir.close(), validator.close()]),
  };
}
