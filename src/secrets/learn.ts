// Every way in which a value comes to be known as secret.
import type { Inferno } from '../inferno/client.js';
import { SessionData } from '../inferno/run-inputs.js';
import type { Session } from '../inferno/session.js';
import { holdsCredentials, ioOf, type NamedValue, type StoredResult } from '../inferno/types.js';
import { inputText } from '../script/node.js';
import type { Script } from '../script/script.js';
import type { WorkflowInput } from '../script/workflow-inputs.js';
import { asText, tryJson } from '../support/values.js';
import { Secrets } from './secrets.js';

export function secretsOf(inputs: readonly WorkflowInput[]): Secrets {
  const secrets = new Secrets();
  for (const { key, value, structured, secret } of inputs) {
    const name = key.slice(key.lastIndexOf('.') + 1);
    if (secret) secrets.addInput(name, structured ? tryJson(value) : value);
    else secrets.addCredentials(value);
  }
  return secrets;
}

/** Learns the credentials in results, and the values of the inputs in `secretNames`, which may since have changed. */
export function learnFromResults(secrets: Secrets, results: readonly StoredResult[], secretNames: string[] = []): void {
  const seen = new Set<unknown>();
  for (const { name, type, value, is_large: isLarge } of results.flatMap(ioOf)) {
    const isSecret = holdsCredentials(type) || secretNames.includes(name);
    if (!isSecret || isLarge || seen.has(value)) continue;
    seen.add(value);
    if (holdsCredentials(type)) secrets.addCredentials(value);
    else if (!asText(value).includes('<SECRET:')) secrets.addInput(name, value);
  }
}

export function secretsIn(results: readonly StoredResult[], secretNames?: string[]): Secrets {
  const secrets = new Secrets();
  learnFromResults(secrets, results, secretNames);
  return secrets;
}

/** Learns from values that a session holds, or is about to be sent. */
export function learnFromValues(secrets: Secrets, session: Session, values: readonly NamedValue[]): void {
  for (const { name, value } of values) {
    if (session.credentialNames.has(name.toLowerCase())) secrets.addCredentials(value);
  }
}

/** Credentials that the script spells out must be known before anything is logged. */
export function learnFromScript(secrets: Secrets, { steps }: Script, sessions: readonly Session[]): void {
  const written = steps.flatMap(({ action }) => (action.kind === 'start_run' ? action.inputs : []));
  const values = written.map(({ name, node }) => ({ name: name.text, value: inputText(node) }));
  for (const session of sessions) learnFromValues(secrets, session, values);
}

/** Fetches a session's data, and learns from it. */
export async function readData(secrets: Secrets, session: Session, inferno: Inferno): Promise<SessionData> {
  const values = await session.values(inferno);
  learnFromValues(secrets, session, values);
  return new SessionData(values);
}
