import { startInferno } from '../inferno/server.js';
import { freePort } from './http.js';
import { LANES } from './lanes.js';

/** The first is on port 4567, which the SMART kit's expected results take for granted. */
export default async function setup(project) {
  const ports = [4567, ...(await Promise.all(Array.from({ length: LANES - 1 }, freePort)))];
  const servers = await Promise.all(ports.map((port) => startInferno({ port })));
  project.provide(
    'realInfernos',
    servers.map(({ url, fhirUrl, env }) => ({ url, fhirUrl, rubyEnv: env })),
  );
  return () => Promise.all(servers.map(({ stop }) => stop()));
}
