// What the name of an input, a parameter, a field or a header says about its value.
import { splitUrl } from '../http/urls.js';

/** The secret fields of an `auth_info` or `oauth_credentials` value. */
export const SECRET_FIELDS = ['access_token', 'refresh_token', 'client_secret', 'jwks'];
export const PRIVATE_KEY_PARTS = new Set(['d', 'p', 'q', 'dp', 'dq', 'qi', 'k']);
/** Their values are common words, such as `public` and `GET`. */
export const SETTINGS =
  /^(auth_type|use_discovery|pkce_support|pkce_code_challenge_method|auth_request_method|encryption_algorithm|expires_in)$/;

/** A name's last word says what its value is. So `access_token` is a secret, and `token_url` is none. */
const SECRET_ENDINGS = 'token|secret|password|passwd|passphrase|verifier|apikey|privatekey|jwks';
const SECRET_WORDS = 'keys?|jwt|assertion|signature|credentials?|auth|authorization|cookie|pwd|sig|otp';
const SECRET_WORD = new RegExp(`(?:${SECRET_ENDINGS})$|^(?:${SECRET_WORDS})$`);
/** These say only in which form, or for which use, the thing before them is. */
const QUALIFIERS = String.raw`\d+|value|text|string|header|pem|base64|b64|hex|new|old|confirmation|primary|secondary`;
const QUALIFIER = new RegExp(`^(?:${QUALIFIERS})$`);
const END_OF_SECRET_NAME = new RegExp(`(?:${SECRET_ENDINGS}|${SECRET_WORDS})(?:[^a-z]|${QUALIFIERS}|$)`, 'i');
/** A key with one of these before it opens nothing. */
const HARMLESS_KEY = /\b(?:public|idempotency|websocket|constraint|sort|cache) keys?$/;
/** Alone they are everyday words, as FHIR's `key` of a constraint is. */
const EVERYDAY_WORD = /^(?:keys?|sig|signature|assertion|authorization)$/;

const wordsOf = (name: string): string[] =>
  name
    .replace(/([a-z\d])([A-Z])|([a-z])(\d+$)/g, '$1$3 $2$4')
    .toLowerCase()
    .match(/[a-z\d]+/g) ?? [];

/** In a URL's query or a header, even an everyday word such as `key` names a credential. */
export function isSecretName(name: string, isInRequest = false): boolean {
  const all = wordsOf(name);
  const words = all.slice(0, all.findLastIndex((word) => !QUALIFIER.test(word)) + 1);
  if (!SECRET_WORD.test(words.at(-1) ?? '') || HARMLESS_KEY.test(words.join(' '))) return false;
  return isInRequest || !EVERYDAY_WORD.test(all.join(' '));
}

/** A quick test that is true of each text with a secret's name in it, and of few others. */
export const mayHoldSecretName = (text: string): boolean => END_OF_SECRET_NAME.test(text);

/** A choice from a list is no secret, whatever it is called. */
export const isSecretValue = ({ name, type }: { name: string; type?: string }): boolean =>
  type !== 'radio' && type !== 'checkbox' && isSecretName(name);

/** `code` is OAuth's one-time credential, unless FHIR searches by it. `context` is the URL or the form that it stands in. */
export function isSecretParameter(name: string, context: string): boolean {
  if (name !== 'code') return isSecretName(name, true);
  const { path, query } = splitUrl(context);
  if (/(?:^|[?&])(?:state|grant_type)=/.test(context)) return true;
  return query !== undefined && !/(?:^|[/`])(?:[A-Z][A-Za-z]+|_search|(?:\$|%24)[\w-]+)?\/?$/.test(path);
}

const HARMLESS_HEADERS = new Set(
  `accept accept-charset accept-encoding accept-language accept-ranges age allow cache-control connection content-disposition
  content-encoding content-language content-length content-location content-security-policy content-type date etag expires host
  if-match if-modified-since if-none-exist if-none-match keep-alive last-modified link location origin pragma prefer
  preference-applied referrer-policy retry-after server strict-transport-security transfer-encoding user-agent vary via
  www-authenticate x-content-type-options x-correlation-id x-frame-options x-powered-by x-progress x-request-id`.split(
    /\s+/,
  ),
);

/** Any other header may carry a credential, since a gateway can give one any name. */
export const isHarmlessHeader = (name: string): boolean =>
  HARMLESS_HEADERS.has(name.toLowerCase()) || /^(?:access-control|(?:x-)?ratelimit)-/i.test(name);

/** It is no word of a sentence, as in "Bearer token is missing". */
export const looksLikeToken = (value: string): boolean => /[\d_~+/=]|.\..|[a-z][A-Z]|.{16}/.test(value);
