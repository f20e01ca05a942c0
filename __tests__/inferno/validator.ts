import { randomUUID } from 'node:crypto';
import { readBody, sendJson, serve } from '../support/http.js';

/** As the real one does since its wrapper 1.0.82. */
function refuseUnlessPublic(server) {
  if (server?.startsWith('http:')) throw new Error(`Refusing to fetch from non-https URL: ${server}`);
  if (server && /^(localhost|127\.|10\.|192\.168\.)/.test(new URL(server).hostname))
    throw new Error(`Refusing to fetch ${server}: it resolves to a non-public address`);
}

/**
 * Stands in for the HL7 validator, and finds every resource valid. It also answers as the FHIRPath service does.
 * As the real one, it calls `build` for each validation that names no session of its own, and answers 500 with plain text
 * if that fails. With `lacksTerminology`, it keeps saying that its terminology server is down.
 * Set `issuesIn` for it to find fault with a resource. If that throws, it answers 500; if it gives nothing, it hangs up.
 */
export async function startValidator(port = 0, { lacksTerminology, build = () => {} } = {}) {
  const message = 'Error from https://tx.fhir.org/r4: connect timed out';
  const outage = { level: 'ERROR', location: 'Patient.gender', message };
  const [validations, sessions] = [[], new Set()];
  const server = await serve(async (request, response) => {
    const body = await readBody(request);
    if (request.url === '/validator/version') return sendJson(response, 200, { validatorWrapperVersion: '1.0.84' });
    if (request.url === '/version') return response.end('1.0.0');
    if (request.url.startsWith('/evaluate')) return sendJson(response, 200, []);
    if (request.url !== '/validate') return sendJson(response, 404, {});

    const { sessionId: given, filesToValidate, cliContext, validationContext = cliContext } = JSON.parse(body);
    const sessionId = sessions.has(given) ? given : randomUUID();
    validations.push({ ...validationContext, isBuild: sessionId !== given });
    try {
      refuseUnlessPublic(validationContext?.txServer);
      if (sessionId !== given) await build();
      sessions.add(sessionId);
      const issues = validator.issuesIn(JSON.parse(filesToValidate[0].fileContent));
      if (!issues) return response.destroy();
      sendJson(response, 200, { outcomes: [{ fileInfo: {}, issues }], sessionId });
    } catch (error) {
      response.writeHead(500, { 'content-type': 'text/plain' }).end(error.message);
    }
  }, port);
  const validator = { ...server, validations, issuesIn: () => (lacksTerminology ? [outage] : []) };
  return validator;
}
