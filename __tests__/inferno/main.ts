import { startInferno } from './server.js';

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit());

const inferno = await startInferno({
  port: Number(process.env.INFERNO_PORT ?? 4567),
  fhirPort: Number(process.env.FHIR_PORT ?? 4568),
  basePath: process.env.BASE_PATH,
  onOutput: (text) => process.stderr.write(text),
});
console.log(`Inferno:      ${inferno.url}`);
console.log(`FHIR server:  ${inferno.fhirUrl}`);
console.log(`To regress:   curl -X PUT ${new URL('/regressed', inferno.fhirUrl)}`);
console.log('Press Ctrl-C to stop.');
process.exit((await inferno.ended).code);
