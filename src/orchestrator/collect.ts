import type { Inferno } from '../inferno/client.js';
import { learnFromResults, readData, readLatest } from '../inferno/learn-secrets.js';
import type { Session } from '../inferno/session.js';
import { runnableIdOf } from '../inferno/types.js';
import { hasCommands, type Script } from '../script/script.js';
import type { Secrets } from '../support/secrets/secrets.js';
import type { SessionResults } from './execution.js';
import { fetchRequests } from './session-requests.js';

/** Fetches what a session holds, and learns its secrets. Nothing is made from its results before that. */
export async function collect(
  session: Session,
  script: Script,
  inferno: Inferno,
  secrets: Secrets,
): Promise<SessionResults> {
  const data = await readData(secrets, session, inferno);
  const results = await readLatest(secrets, session, inferno);
  if (session.spec.fields.io) {
    for (const result of results) await inferno.fillLargeValues(session.id, result);
    learnFromResults(secrets, results);
  }

  // A command may start runs that we never see.
  const mayHaveRunAgain = session.watcher.started.length > 1 || hasCommands(script);
  const history = mayHaveRunAgain ? await inferno.results(session.id, true) : [];
  learnFromResults(secrets, history);
  const runOf = new Map(results.map((result) => [runnableIdOf(result), result.test_run_id]));
  const replaced = history.filter((result) => result.test_run_id !== runOf.get(runnableIdOf(result)));
  return { session, results, replaced, data, requests: await fetchRequests(results, replaced, inferno, secrets) };
}
