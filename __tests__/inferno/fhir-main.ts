// The sample FHIR server alone, where the sample kit's preset looks for it.
import { startFhirServer } from './fhir-server.js';

console.log((await startFhirServer(4568)).url);
