import { startInferno } from '../inferno/server.js';

/** On port 4567, which the SMART kit's expected results take for granted. */
export default async function setup(project) {
  const { url, fhirUrl, env, stop } = await startInferno();
  project.provide('realInferno', { url, fhirUrl, rubyEnv: env });
  return stop;
}
