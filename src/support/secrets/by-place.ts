// Credentials that are known by where they stand, though nobody told us their values.
import type { Header } from '../http/messages.js';
import { isHarmlessHeader, isSecretName, isSecretParameter, looksLikeToken, mayHoldSecretName } from './names.js';

export const HIDDEN = '<SECRET>';

interface Found {
  readonly name: string;
  readonly value: string;
  readonly before: string;
  /** The URL or form around it. */
  readonly context: () => string;
}

interface Place {
  /** Its groups are `before`, which stays, `value`, and any `name`. No value starts with a placeholder's `<`. */
  readonly pattern: RegExp;
  readonly holds: (found: Found) => boolean;
  /** It holds one only under a secret's name. */
  readonly isNamed?: true;
}

const isUserAndPassword = (base64: string): boolean =>
  /^[ -9;-~]*:[ -~]+$/.test(Buffer.from(base64, 'base64').toString());

/** A script's token and a shell's variable stand for a value, and are none. */
const isPlaceholder = (value: string): boolean => /^\$?\{[\w.:?-]+\}$/.test(value);

const FIELD = String.raw`(?<![\w-])(?<name>[\w-]{1,60})`;
const ASSIGNS = String.raw`\s{0,9}(?::|=>|=|=\\u003e|=&gt;)\s{0,9}`;
const isSecretField = ({ name, value }: Found): boolean => isSecretName(name) && !isPlaceholder(value);

const PLACES: Place[] = [
  {
    pattern: /(?<before>:\/\/)(?<value>(?:[^\s/?#"<>]|<SECRET(?::[\w.-]+)?>){1,500})(?=@)/g,
    holds: ({ value }) => value.includes(':') || looksLikeToken(value),
  },
  {
    pattern: /(?<before>(?:^|[?&#;\s"'(]|\\u0026)(?<name>[\w.-]{1,60})=)(?<value>[^\s&#"'<>\\)\]]+)/g,
    holds: ({ name, before, context }) =>
      /^[\s"'(]/.test(before) && name !== 'code' ? isSecretName(name) : isSecretParameter(name, context()),
  },
  // A field in JSON, YAML or Ruby, under each kind of quotation mark. The last is JSON inside a JSON string.
  {
    pattern: new RegExp(String.raw`(?<before>${FIELD}["']?${ASSIGNS}")(?<value>(?!<)(?:[^"\\\n]|\\.)+)(?="|$)`, 'g'),
    holds: isSecretField,
    isNamed: true,
  },
  {
    pattern: new RegExp(String.raw`(?<before>${FIELD}["']?${ASSIGNS}')(?<value>(?!<)[^'\n]+)`, 'g'),
    holds: isSecretField,
    isNamed: true,
  },
  {
    pattern: new RegExp(String.raw`(?<before>${FIELD}(?:\\")?${ASSIGNS}\\")(?<value>(?!<)[^"\\\n]+)`, 'g'),
    holds: isSecretField,
    isNamed: true,
  },
  {
    pattern: /(?<before>(?!<SECRET>)<(?<name>[\w-]{1,60})>)(?<value>[^<\n]+)(?=<\/)/g,
    holds: isSecretField,
    isNamed: true,
  },
  {
    pattern:
      /(?<before>(?<name>[Aa]uthorization["']?: ?["']?)?\b(?:[Bb]earer|Basic|DPoP) )(?<value>[\w.~+/-]*[\w~+/-](?:=+(?!\\?"[a-zA-Z]))?)/g,
    holds: ({ name, value, before }) =>
      name !== '' || (before.startsWith('Basic') ? isUserAndPassword(value) : looksLikeToken(value)),
  },
  {
    pattern:
      /(?<before>(?<![\w-])(?<name>(?:[xX]|[A-Z][A-Za-z]{0,20}|api)-[\w-]{1,50})["']?: ?["']?)(?<value>[^\s"'<>\\,]+)/g,
    holds: ({ name, value }) => isSecretName(name, true) && !/^(Bearer|Basic|DPoP)$/.test(value),
    isNamed: true,
  },
  // With no quotation marks, as in "access_token: abc123", only a value that is no word.
  {
    pattern: new RegExp(String.raw`(?<before>${FIELD}(?:: |\s?=>\s?))(?<value>[\w.~+/=-]{7,}[\w=])`, 'g'),
    holds: (found) => isSecretField(found) && /\d/.test(found.value) && /[a-z]/i.test(found.value),
    isNamed: true,
  },
  // A JSON Web Token can only be a credential.
  { pattern: /(?<before>)(?<value>\beyJ[\w-]{8,}\.eyJ[\w-]+\.[\w-]{8,})/g, holds: () => true },
];

/** The run of text with no space or quotation mark that reaches over `index`. */
function wordAround(text: string, index: number): string {
  const [before = '', after = ''] = [
    /[^\s"']*$/.exec(text.slice(Math.max(0, index - 300), index))?.[0],
    /^[^\s"']*/.exec(text.slice(index, index + 3000))?.[0],
  ];
  return before + after;
}

const hideAt = (text: string, { pattern, holds }: Place): string =>
  text.replace(pattern, (whole: string, ...rest: unknown[]) => {
    const { before = '', name = '', value = '' } = rest.at(-1) as Partial<Record<string, string>>;
    const context = (): string => wordAround(text, Number(rest.at(-3)) + before.length);
    return holds({ name, value, before, context }) ? before + HIDDEN : whole;
  });

const UNNAMED_PLACES = PLACES.filter(({ isNamed }) => !isNamed);

export const hideCredentials = (text: string): string =>
  (mayHoldSecretName(text) ? PLACES : UNNAMED_PLACES).reduce(hideAt, text);

/** Only a header that is known to be harmless shows its value. Of any other, just the scheme stays. */
export function hideHeader({ name, value }: Header): Header {
  const scheme = /^(Bearer|Basic|DPoP) /i.exec(value)?.[0] ?? '';
  return { name, value: isHarmlessHeader(name) ? value : scheme + HIDDEN };
}
