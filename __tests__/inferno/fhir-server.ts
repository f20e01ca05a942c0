import { sendJson, serve } from '../support/http.js';

const patient = {
  resourceType: 'Patient',
  id: 'example',
  meta: { versionId: '1' },
  identifier: [{ value: '0001' }],
  active: true,
  name: [{ text: 'Sample Patient' }],
  telecom: [{ system: 'other', value: 'none' }],
  gender: 'unknown',
  birthDate: '1970-01-01',
  address: [{ text: 'Nowhere' }],
  communication: [{ language: { text: 'English' } }],
};

/** The server under test. `PUT /regressed` drops the birth date and changes the version; `DELETE` undoes it. */
export async function startFhirServer(port = 0) {
  let regressed = false;
  const { url, close } = await serve((request, response) => {
    if (request.url === '/regressed') {
      regressed = request.method === 'PUT';
      sendJson(response, 200, { regressed });
    } else if (request.url === '/fhir/metadata') {
      const software = { version: regressed ? '2.0' : '1.0' };
      sendJson(response, 200, { resourceType: 'CapabilityStatement', fhirVersion: '4.0.1', software });
    } else if (request.url === '/fhir/Patient/example') {
      sendJson(response, 200, regressed ? { ...patient, birthDate: undefined } : patient);
    } else {
      sendJson(response, 404, { resourceType: 'OperationOutcome' });
    }
  }, port);
  return { url: `${url}/fhir`, close };
}

export async function setRegressed(fhirUrl, regressed) {
  await fetch(new URL('/regressed', fhirUrl), { method: regressed ? 'PUT' : 'DELETE' });
}
