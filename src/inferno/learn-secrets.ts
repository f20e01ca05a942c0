// Learns the secrets among inputs, outputs and the fields of JSON.
import { inputText } from '../script/node.js';
import type { Script } from '../script/script.js';
import { isFixed } from '../script/template.js';
import type { WorkflowInput } from '../script/workflow-inputs.js';
import { isSecretName, isSecretValue, PRIVATE_KEY_PARTS, SECRET_FIELDS, SETTINGS } from '../support/secrets/names.js';
import { labelsIn, Secrets } from '../support/secrets/secrets.js';
import { asRecord, asText, isRecord, tryJson } from '../support/values.js';
import type { Inferno } from './client.js';
import { SessionData } from './run-inputs.js';
import type { Session } from './session.js';
import { holdsCredentials, ioOf, type NamedValue, type Result, type StoredResult } from './types.js';

/** A quick look, so that a large Bundle need not be parsed. */
const mayNameSecrets = (json: string): boolean =>
  /(?:token|secret|pass|pwd|key|verifier|jw[kt]|assertion|signature|credential|auth(?!or)|"kty)[\w-]*"\s*:\s*["{[]/i.test(
    json,
  );

const holdsSecret = (value: Pick<NamedValue, 'name' | 'type'>): boolean =>
  holdsCredentials(value.type) || isSecretValue(value);

export const hasSecrets = ({ declared }: Session): boolean => [...declared.values()].some(holdsSecret);

function learnKeyParts(secrets: Secrets, path: string[], value: unknown): void {
  if (typeof value !== 'object' || value === null) return;
  for (const [key, item] of Object.entries(value)) {
    if (typeof item === 'string' && PRIVATE_KEY_PARTS.has(key)) secrets.add([...path, 'jwks'], item);
    else learnKeyParts(secrets, path, item);
  }
}

/** A switch is no secret, whatever it is called. */
const isSwitch = (text: string): boolean => /^(?:true|false|yes|no|none)$/i.test(text);

/** The fields that are named as secrets, at any depth, each with its key. */
export function secretFieldsIn(value: unknown): [key: string, value: string][] {
  if (typeof value === 'string') return mayNameSecrets(value) ? secretFieldsIn(tryJson(value) ?? {}) : [];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, field]): [string, string][] => {
    const isSecret =
      SECRET_FIELDS.includes(key) || (typeof field === 'string' && isSecretName(key) && !isSwitch(field));
    return isSecret ? [[key, asText(field)]] : secretFieldsIn(field);
  });
}

/** Credentials, a token response or a key set, as a mapping or as JSON. */
export function learnFields(secrets: Secrets, name: string, value: unknown): void {
  if (typeof value === 'string' && !mayNameSecrets(value)) return;
  for (const [key, field] of secretFieldsIn(value)) secrets.add([name, key], field);
  const fields = asRecord(value);
  learnKeyParts(secrets, [name], fields?.keys ?? asRecord(fields?.jwks));
}

/** A value that the user calls secret: all of it is. */
function learnWhole(secrets: Secrets, path: string[], value: unknown): void {
  if (typeof value === 'boolean') return;
  if (Array.isArray(value)) for (const item of value) learnWhole(secrets, path, item);
  else if (!isRecord(value)) secrets.add(path, asText(value));
  else
    for (const [key, item] of Object.entries(value)) if (!SETTINGS.test(key)) learnWhole(secrets, [...path, key], item);
  learnFields(secrets, path.join('_'), value);
}

/** `secretNames` are inputs from `secret-inputs`, whose values may since have changed. */
function learnValues(secrets: Secrets, values: readonly NamedValue[], secretNames: readonly string[] = []): void {
  const seen = new Set<string>();
  for (const { name, type, value, is_large: isLarge } of values) {
    const text = asText(value);
    const key = `${name} ${text}`;
    if (isLarge || seen.has(key)) continue;
    seen.add(key);
    const isWhole =
      !holdsCredentials(type) && ((isSecretValue({ name, type }) && !isSwitch(text)) || secretNames.includes(name));
    if (!isWhole) learnFields(secrets, name.toLowerCase(), value);
    else if (labelsIn(text).length === 0) learnWhole(secrets, [name.toLowerCase()], value);
  }
}

export function secretsOf(inputs: readonly WorkflowInput[]): Secrets {
  const secrets = new Secrets();
  for (const { key, value, structured, secret } of inputs) {
    const name = key.slice(key.lastIndexOf('.') + 1);
    if (secret) learnWhole(secrets, [name], structured ? tryJson(value) : value);
    else learnFields(secrets, name, value);
  }
  return secrets;
}

export function learnFromResults(
  secrets: Secrets,
  results: readonly StoredResult[],
  secretNames?: readonly string[],
): void {
  learnValues(secrets, results.flatMap(ioOf), secretNames);
}

export function secretsIn(results: readonly StoredResult[], secretNames?: readonly string[]): Secrets {
  const secrets = new Secrets();
  learnFromResults(secrets, results, secretNames);
  return secrets;
}

/** Learns from values that a session holds, or is about to be sent. */
export function learnFromValues(secrets: Secrets, { declared }: Session, values: readonly NamedValue[]): void {
  const typed = values.flatMap(({ name, value }) => {
    const declaration = declared.get(name.toLowerCase());
    return declaration ? { name, value, type: declaration.type } : [];
  });
  learnValues(secrets, typed);
}

/** Secrets that the script spells out must be known before anything is logged. */
export function learnFromScript(secrets: Secrets, { steps }: Script, sessions: readonly Session[]): void {
  const written = steps.flatMap(({ action }) => (action.kind === 'start_run' ? action.inputs : []));
  const values = written.filter(({ node }) => node.kind !== 'scalar' || isFixed(node));
  const named = values.map(({ name, node }) => ({ name: name.text, value: inputText(node) }));
  for (const session of sessions) learnFromValues(secrets, session, named);
}

/** Fetches a session's data, and learns from it. */
export async function readData(secrets: Secrets, session: Session, inferno: Inferno): Promise<SessionData> {
  const values = await session.values(inferno);
  learnFromValues(secrets, session, values);
  return new SessionData(values);
}

/** Fetches a session's latest results and learns from them, and from the outputs that they replace with a notice. */
export async function readLatest(secrets: Secrets, session: Session, inferno: Inferno): Promise<Result[]> {
  const results = await inferno.results(session.id);
  learnFromResults(secrets, results);
  for (const { id, outputs } of results) {
    for (const { name, type } of outputs?.filter((output) => output.is_large && holdsSecret(output)) ?? []) {
      learnValues(secrets, [{ name, type, value: await inferno.largeValue(session.id, id, 'outputs', name) }]);
    }
  }
  return results;
}
