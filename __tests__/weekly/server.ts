// Medplum with one patient, for the weekly run with real Docker and the real validator.
import { startMedplum } from '../inferno/medplum.js';

const patient = {
  resourceType: 'Patient',
  id: 'example',
  identifier: [{ system: 'urn:example', value: '1' }],
  name: [{ family: 'Sample', given: ['Patient'] }],
  gender: 'unknown',
  birthDate: '1970-01-01',
};
const capabilities = { resourceType: 'CapabilityStatement', fhirVersion: '4.0.1' };

console.log((await startMedplum({ capabilities, examples: [patient] }, 8080)).url);
