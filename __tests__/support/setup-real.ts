import { startInferno } from '../inferno/server.js';
import { freePort } from './http.js';
import { LANES } from './lanes.js';

export default async function setup(project) {
  const ports = await Promise.all(Array.from({ length: LANES }, freePort));
  const servers = await Promise.all(ports.map((port) => startInferno({ port })));
  project.provide(
    'realInfernos',
    servers.map(({ url, fhirUrl, env }) => ({ url, fhirUrl, rubyEnv: env })),
  );
  return () => Promise.all(servers.map(({ stop }) => stop()));
}
