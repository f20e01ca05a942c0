import { randomUUID } from 'node:crypto';
import { readBody, sendJson, serve } from '../support/http.js';

/**
 * Stands in for the HL7 validator, and finds every resource valid. It also answers as the FHIRPath service does.
 * With `lacksTerminology`, it keeps saying that its terminology server is down, as the real one does until it is removed.
 */
export async function startValidator(port = 0, { lacksTerminology } = {}) {
  const message = 'Error from https://tx.fhir.org/r4: connect timed out';
  const issues = lacksTerminology ? [{ level: 'ERROR', location: 'Patient.gender', message }] : [];
  const validations = [];
  const server = await serve(async (request, response) => {
    const body = await readBody(request);
    if (request.url === '/validator/version') return sendJson(response, 200, { validatorWrapperVersion: '1.0.84' });
    if (request.url === '/version') return response.end('1.0.0');
    if (request.url !== '/validate') return sendJson(response, 404, {});
    const { sessionId, cliContext, validationContext = cliContext } = JSON.parse(body);
    validations.push({ sessionId, igs: validationContext.igs });
    sendJson(response, 200, { outcomes: [{ fileInfo: {}, issues }], sessionId: sessionId || randomUUID() });
  }, port);
  return { ...server, validations };
}
