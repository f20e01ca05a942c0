// Every way in which a value comes to be known as secret.
import { inputText } from '../script/node.js';
import type { Script } from '../script/script.js';
import { isFixed } from '../script/template.js';
import type { WorkflowInput } from '../script/workflow-inputs.js';
import type { Header } from '../support/http/messages.js';
import { httpUrl } from '../support/http/urls.js';
import {
  isSecretHeader,
  isSecretParameter,
  isSecretText,
  PRIVATE_KEY_PARTS,
  SECRET_ENDINGS,
  SECRET_FIELDS,
  SETTINGS,
} from '../support/secrets/names.js';
import { Secrets } from '../support/secrets/secrets.js';
import { asRecord, asText, isRecord, tryJson } from '../support/values.js';
import type { Inferno } from './client.js';
import { SessionData } from './run-inputs.js';
import type { Session } from './session.js';
import { holdsCredentials, ioOf, type FullRequest, type NamedValue, type Result, type StoredResult } from './types.js';

const SECRET_KEY = new RegExp(`(?:${SECRET_ENDINGS}|"kty)"\\s*:`, 'i');

export const holdsSecret = (value: Pick<NamedValue, 'name' | 'type'>): boolean =>
  holdsCredentials(value.type) || isSecretText(value);

export const hasSecrets = ({ declared }: Session): boolean => [...declared.values()].some(holdsSecret);

function learnKeyParts(secrets: Secrets, path: string[], value: unknown): void {
  if (typeof value !== 'object' || value === null) return;
  for (const [key, item] of Object.entries(value)) {
    if (typeof item === 'string' && PRIVATE_KEY_PARTS.has(key)) secrets.add([...path, 'jwks'], item);
    else learnKeyParts(secrets, path, item);
  }
}

/** Credentials, a token response or a key set, as a mapping or as JSON. */
export function learnFields(secrets: Secrets, name: string, value: unknown): void {
  const fields = typeof value !== 'string' || SECRET_KEY.test(value) ? asRecord(value) : undefined;
  if (!fields) return;
  for (const [key, field] of Object.entries(fields)) {
    const isSecret = SECRET_FIELDS.includes(key) || (typeof field === 'string' && isSecretText({ name: key }));
    if (isSecret) secrets.add([name, key], asText(field));
  }
  learnKeyParts(secrets, [name], fields.keys ?? asRecord(fields.jwks));
}

/** A value that the user calls secret: all of it is. */
export function learnWhole(secrets: Secrets, path: string[], value: unknown): void {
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
    const isWhole = !holdsCredentials(type) && (isSecretText({ name, type }) || secretNames.includes(name));
    const text = asText(value);
    if (isLarge || (!isWhole && !SECRET_KEY.test(text)) || seen.size === seen.add(`${name} ${text}`).size) continue;
    if (!isWhole) learnFields(secrets, name.toLowerCase(), value);
    else if (!text.includes('<SECRET:')) learnWhole(secrets, [name.toLowerCase()], value);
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

/** Under a short name such as `key`, a short value is a word that any text may hold. */
function learnParameters(secrets: Secrets, form: string): void {
  for (const [name, value] of new URLSearchParams(form))
    if (isSecretParameter(name, value.length >= 16)) secrets.addUnlessKnown(['request', name], value);
}

/** Learns the credentials in a URL's query and in headers. */
export function learnCredentials(secrets: Secrets, url: string, headers: readonly Header[] = []): void {
  for (const { name, value } of headers.filter((header) => isSecretHeader(header.name))) {
    // Cookies hold short settings too, which would be found in any text.
    const cookies = [...value.matchAll(/(?:^|; *)(?!domain|expires|path)[^=;]+="?([^;"]{12,})/gi)].map(
      ([, credential = '']) => credential,
    );
    for (const credential of /cookie/i.test(name) ? cookies : [value.replace(/^\w+ /, '')])
      secrets.addUnlessKnown([name.toLowerCase().replaceAll('-', '_')], credential);
  }
  learnParameters(secrets, httpUrl(url)?.search ?? '');
}

/** Learns from what travelled in a request and its reply: credentials, and fields that are named as secrets. */
export function learnFromRequest(secrets: Secrets, request: FullRequest): void {
  const { url = '', request_body: sent, response_body: received } = request;
  learnCredentials(secrets, url, [...(request.request_headers ?? []), ...(request.response_headers ?? [])]);
  for (const body of [sent, received]) learnFields(secrets, 'request', body);
  if (sent && /^[\w%.-]+=/.test(sent)) learnParameters(secrets, sent);
}
