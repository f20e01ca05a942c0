// Rewrites suites.json from a real Inferno. Run it after a change to the sample kit's structure.
import { writeFileSync } from 'node:fs';
import { startInferno } from '../inferno/server.js';
import { freePort } from '../support/http.js';
import { fetchCatalog } from './catalog.js';

const inferno = await startInferno({ port: await freePort() });
writeFileSync(new URL('suites.json', import.meta.url), `${JSON.stringify(await fetchCatalog(inferno.url), null, 1)}\n`);
await inferno.stop();
