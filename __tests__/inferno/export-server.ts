// A Bulk Data server that exports one Patient file. Set `fault` to break the status request or the download.
import { randomUUID } from 'node:crypto';
import { readBody, sendJson, serve } from '../support/http.js';

const PATIENTS = ['a', 'b'].map((id) => JSON.stringify({ resourceType: 'Patient', id })).join('\n');

export async function startExportServer() {
  const jobs = new Set();
  const { url, close } = await serve(async (request, response) => {
    const { pathname } = new URL(request.url, url);
    const form = new URLSearchParams(`${await readBody(request)}`);
    const refuse = (status, diagnostics) =>
      sendJson(response, status, { resourceType: 'OperationOutcome', issue: [{ severity: 'error', diagnostics }] });
    if (pathname.endsWith('/metadata'))
      return sendJson(response, 200, { resourceType: 'CapabilityStatement', fhirVersion: '4.0.1' });
    if (pathname.endsWith('/smart-configuration'))
      return sendJson(response, 200, {
        token_endpoint: `${url}/token`,
        authorization_endpoint: `${url}/authorize`,
        capabilities: [],
        grant_types_supported: ['client_credentials'],
      });
    if (pathname === '/token') {
      if (server.fault === 'token')
        return sendJson(response, 401, { error: 'invalid_client', error_description: 'No keys.' });
      const isValid = form.get('grant_type') === 'client_credentials' && form.has('client_assertion');
      return isValid
        ? sendJson(response, 200, { access_token: 'an-export-token', token_type: 'bearer', expires_in: 300 })
        : sendJson(response, 400, { error: 'invalid_request' });
    }
    if (request.headers.authorization !== 'Bearer an-export-token') return refuse(401, 'Who are you?');
    if (pathname.endsWith('$export')) {
      const job = `${url}/jobs/${randomUUID()}`;
      jobs.add(job);
      return response.writeHead(202, { 'content-location': job }).end();
    }
    if (pathname.endsWith('.ndjson'))
      return server.fault === 'file'
        ? response.writeHead(500).end()
        : response.writeHead(200, { 'content-type': 'application/fhir+ndjson' }).end(PATIENTS);
    if (!jobs.has(url + pathname)) return refuse(404, 'No such job.');
    if (request.method === 'DELETE') return response.writeHead(jobs.delete(url + pathname) && 202).end();
    if (server.fault === 'status') return refuse(500, 'The disk is full.');
    const output = [{ type: 'Patient', url: `${url}${pathname}/Patient.ndjson` }];
    sendJson(response, 200, {
      transactionTime: '2020-01-01T00:00:00Z',
      request: url,
      requiresAccessToken: server.fault !== 'manifest',
      output,
      error: [],
    });
  });
  const server = { url, close, fault: undefined };
  return server;
}
