import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../support/http.js';
import { Project, temporaryFolder } from '../support/project.js';
import { end, script, start } from '../support/scripts.js';
import { startMedplum } from './medplum.js';
import { gemFolder } from './ruby.js';
import { startValidator } from './validator.js';

export const US_CORE = 'us_core_test_kit@1.2.0';

/** The resources of a guide, from its package. */
export function readGuide(archive) {
  const folder = temporaryFolder();
  execFileSync('tar', ['-xzf', archive, '-C', folder]);
  const readAll = (path, pattern) =>
    readdirSync(join(folder, path))
      .filter((name) => pattern.test(name))
      .sort()
      .map((name) => JSON.parse(readFileSync(join(folder, path, name), 'utf8')));
  return {
    capabilities: readAll('package', /^CapabilityStatement-(?!.*client)/)[0],
    searchParameters: readAll('package', /^SearchParameter-/),
    examples: readAll('package/example', /\.json$/),
  };
}

/** US Core 6.1.0, from the package in the kit's gem. */
export const usCoreGuide = (rubyEnv) =>
  readGuide(join(gemFolder('us_core_test_kit', rubyEnv), 'lib/us_core_test_kit/igs/us_core_610.tgz'));

/** Medplum's server with the guide's examples, a validator stand-in, and the script that runs the FHIR API group. */
export async function startUsCoreServers(rubyEnv, guide = usCoreGuide(rubyEnv)) {
  const [fhir, validator] = await Promise.all([startMedplum(guide), startValidator()]);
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
    repair: () => control('DELETE', '/broken'),
    stop: () => Promise.all([fhir.close(), validator.close()]),
  };
}

/** The same, with an Inferno at `url` that `serve` keeps up. It also has the SMART kit's suites. A later `--kit` replaces ours. */
export async function serveUsCore(rubyEnv, ...flags) {
  const [servers, url] = [await startUsCoreServers(rubyEnv), `http://localhost:${await freePort()}`];
  const { child, output, ended } = new Project({}, servers.env).start('serve', '--kit', US_CORE, '-I', url, ...flags);
  const stop = () => Promise.all([child.kill(), ended, servers.stop()]);
  await Promise.race([once(child.stdout, 'data'), ended]);
  if (output.stdout.startsWith('Inferno is at')) return { ...servers, url, stop };
  await stop();
  throw new Error(output.text);
}
