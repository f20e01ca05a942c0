import type { Inferno } from '../inferno/client.js';
import { SessionData } from '../inferno/run-inputs.js';
import type { Session } from '../inferno/session.js';
import { learnFromResults, readData } from '../secrets/learn.js';
import type { Secrets } from '../secrets/secrets.js';
import type { SessionResults } from './execution.js';

/** Fetches what a session holds, and learns its secrets. */
export async function collect(session: Session, inferno: Inferno, secrets: Secrets): Promise<SessionResults> {
  const needsData = session.credentialNames.size > 0 || session.spec.alternates.length > 0;
  const data = needsData ? await readData(secrets, session, inferno) : new SessionData([]);
  const results = await inferno.results(session.id);
  if (session.spec.fields.io) for (const result of results) await inferno.fillLargeValues(session.id, result);
  learnFromResults(secrets, results);
  return { session, results, data };
}
