// Credentials that are known by where they stand, though nobody told us their values.
import type { Header } from '../http/messages.js';
import { isSecretHeader, isSecretParameter, isSecretText } from './names.js';

export const HIDDEN = '<SECRET>';

/** Not a word of a sentence, as in "Bearer token is missing". */
const looksLikeToken = (value: string): boolean => /[\d_~+/=]|.\..|[a-z][A-Z]|.{16}/.test(value);

interface Place {
  /** Its groups are `before`, which stays, `value`, and any `name`. No value starts with a placeholder's `<`. */
  readonly pattern: RegExp;
  readonly holds: (name: string, value: string, before: string) => boolean;
}

const PLACES: Place[] = [
  {
    pattern: /(?<before>:\/\/)(?<value>(?:[^\s/?#"<>]|<SECRET:[\w.-]+>){1,500})(?=@)/g,
    holds: (_, value) => value.includes(':') || looksLikeToken(value),
  },
  {
    pattern: /(?<before>(?:^|[?&#;\s"'(]|\\u0026)(?<name>[\w.-]{1,60})=)(?<value>[^\s&#"'<>\\)\]]+)/g,
    holds: (name, _, before) => isSecretParameter(name, !/^[\s"'(]/.test(before)),
  },
  {
    pattern: /(?<before>"(?<name>[\w-]{1,60})"\s{0,9}:\s{0,9}")(?<value>(?!<)(?:[^"\\\n]|\\.)+)/g,
    holds: (name) => isSecretText({ name: name.replaceAll('-', '_') }),
  },
  {
    // JSON inside a JSON string.
    pattern: /(?<before>\\"(?<name>[\w-]{1,60})\\"\s{0,9}:\s{0,9}\\")(?<value>(?!<)[^"\\\n]+)/g,
    holds: (name) => isSecretText({ name: name.replaceAll('-', '_') }),
  },
  {
    pattern:
      /(?<before>(?<name>[Aa]uthorization["']?: ?["']?)?\b(?:[Bb]earer|Basic|DPoP) )(?<value>[\w.~+/-]*[\w~+/-](?:=+(?!\\?"[a-zA-Z]))?)/g,
    holds: (name, value, before) => name !== '' || (!before.startsWith('Basic') && looksLikeToken(value)),
  },
  {
    pattern:
      /(?<before>(?<![\w-])(?<name>(?:[xX]|[A-Z][A-Za-z]{0,20}|api)-[\w-]{1,50})["']?: ?["']?)(?<value>[^\s"'<>\\,]+)/g,
    holds: (name, value) => isSecretHeader(name) && !/^(Bearer|Basic|DPoP)$/.test(value),
  },
];

const hideAt = (text: string, { pattern, holds }: Place): string =>
  text.replace(pattern, (whole: string, ...rest: unknown[]) => {
    const { before = '', name = '', value = '' } = rest.at(-1) as Partial<Record<string, string>>;
    return holds(name, value, before) ? before + HIDDEN : whole;
  });

export const hideCredentials = (text: string): string => PLACES.reduce(hideAt, text);

/** A header that carries credentials is hidden whatever it holds, but for its scheme. */
export function hideHeader({ name, value }: Header): Header {
  const scheme = /^(Bearer|Basic|DPoP) /i.exec(value)?.[0] ?? '';
  return { name, value: isSecretHeader(name) ? scheme + HIDDEN : value };
}
