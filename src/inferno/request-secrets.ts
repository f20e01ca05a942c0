// Learns the secrets that travel in a request and its reply.
import { headerIn, type Header } from '../support/http/messages.js';
import { splitUrl } from '../support/http/urls.js';
import { isHarmlessHeader, isSecretName, isSecretParameter, looksLikeToken } from '../support/secrets/names.js';
import type { Secrets } from '../support/secrets/secrets.js';
import { asText } from '../support/values.js';
import { secretFieldsIn } from './learn-secrets.js';
import type { FullRequest, StoredResult } from './types.js';

/** A credential, under the name of its header or parameter. */
type Credential = readonly [name: string, value: string];

/** Any text may hold a short value or a plain word by chance, and hiding it everywhere would make reports unreadable. */
const isDistinct = (value: string): boolean => value.length >= 8 && looksLikeToken(value);

function inParameters(urlOrForm: string, query: string | undefined): Credential[] {
  const parameters = [...new URLSearchParams(query)];
  return parameters.filter(
    ([name, value]) => isSecretName(name) || (isSecretParameter(name, urlOrForm) && isDistinct(value)),
  );
}

function inHeader({ name, value }: Header): Credential[] {
  const label = name.toLowerCase().replaceAll('-', '_');
  if (!/cookie/i.test(name)) return [[label, value.replace(/^\w+ /, '')]];
  // Cookies hold short settings too.
  return [...value.matchAll(/(?:^|; *)(?!domain|expires|path)[^=;]+="?([^;"]{12,})/gi)].map(([, cookie = '']) => [
    label,
    cookie,
  ]);
}

const isNamedSecret = ({ name }: Header): boolean => isSecretName(name, true);

/** A header that is not known to be harmless is taken for a credential by its name, or else by the look of its value. */
const mayBeCredential = (header: Header): boolean =>
  isNamedSecret(header) ||
  (!isHarmlessHeader(header.name) && isDistinct(header.value) && !/\s\S*\s|\//.test(header.value));

/** Whether a request says who sends it. */
export function carriesCredentials(url: string, headers: readonly Header[]): boolean {
  const hasUser = /^\w+:\/\/[^/]*@/.test(url);
  return (
    hasUser || headers.some(({ name }) => !isHarmlessHeader(name)) || inParameters(url, splitUrl(url).query).length > 0
  );
}

/** For a request of the script's own. Those that are named as secrets get a label, which baselines may hold. */
export function learnCredentials(secrets: Secrets, url: string, headers: readonly Header[] = []): void {
  for (const [name, value] of headers.filter(isNamedSecret).flatMap(inHeader)) secrets.addUnlessKnown([name], value);
  for (const [name, value] of inParameters(url, splitUrl(url).query)) secrets.addUnlessKnown(['request', name], value);
  for (const [, value] of headers.filter(mayBeCredential).flatMap(inHeader)) secrets.addUnnamed(value);
}

/** For a request of a test. */
export function learnFromRequest(secrets: Secrets, request: FullRequest): void {
  const { url = '', request_body: sent, response_body: received } = request;
  const redirect = headerIn(request.response_headers, 'location') ?? '';
  const headers = [
    ...(request.request_headers ?? []).filter(mayBeCredential),
    ...(request.response_headers ?? []).filter(isNamedSecret),
  ];
  const credentials = [
    ...headers.flatMap(inHeader),
    ...[url, redirect].flatMap((own) => inParameters(own, splitUrl(own).query)),
    ...(sent && /^[\w%.-]+=/.test(sent) ? inParameters(sent, sent) : []),
    ...[sent, received].flatMap(secretFieldsIn),
  ];
  for (const [, value] of credentials) if (isDistinct(value)) secrets.addUnnamed(value);
}

/** Whether a test's own words hold something that could be a token. An id in a reference, or Ruby's address of an object, cannot. */
export function mayQuoteToken({ result_message: summary, messages }: StoredResult, secrets: Secrets): boolean {
  const texts = [summary ?? '', ...(messages ?? []).map(({ message }) => asText(message))];
  const withoutIds = (text: string): string =>
    text.replace(
      /\b[A-Z][a-z]\w+[/#][\w.-]+|\b0x[\da-f]+|https?:\/\/[^\s?]*(?:hl7|loinc|snomed)[^\s?]*|\d{4}-\d\d-\d\d[\dT:.+Z-]*/g,
      ' ',
    );
  const wordsIn = (text: string): string[] => withoutIds(secrets.redact(text)).match(/[\w+%~-]{8,}/g) ?? [];
  return texts
    .flatMap(wordsIn)
    .some((word) => /[a-z]/i.test(word) && (/\d/.test(word) || word.length >= 20 || /[A-Z]{4}/.test(word)));
}
