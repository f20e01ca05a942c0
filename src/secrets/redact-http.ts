import type { Header } from '../inferno/types.js';
import { asText } from '../support/values.js';
import { isSecretHeader, SECRET_ENDINGS } from './names.js';
import type { Secrets } from './secrets.js';

const HIDDEN = '<SECRET>';
const SECRET_JSON_FIELD = new RegExp(`("\\w*(?:${SECRET_ENDINGS})"\\s*:\\s*")(?!<SECRET:)(?:[^"\\\\]|\\\\.)+`, 'gi');

/** A header that carries credentials is hidden whatever it holds, but for its scheme. */
export function redactHeader({ name, value }: Header, secrets: Secrets): Header {
  const scheme = /^(Bearer|Basic|DPoP) /i.exec(value)?.[0] ?? '';
  return { name, value: isSecretHeader(name) ? scheme + HIDDEN : secrets.redact(asText(value), true) };
}

export const redactUrl = (url: string, secrets: Secrets): string =>
  secrets.redact(url).replace(/^(\w+:\/\/)[^/?#]*@/, `$1${HIDDEN}@`);

export const redactBody = (body: string, secrets: Secrets): string =>
  secrets.redact(body).replace(SECRET_JSON_FIELD, `$1${HIDDEN}`);
