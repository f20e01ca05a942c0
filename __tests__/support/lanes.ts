/** Test files that run side by side on real Inferno. Each has its own, since waits and the FHIR server are common to all sessions. */
export const LANES = 3;
