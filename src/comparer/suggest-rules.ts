import type { StoredResult } from '../inferno/types.js';
import { substitution } from '../ruby-regex/substitution.js';
import { escapeRegex } from '../support/encodings.js';
import { compare, unmatchedTexts, type Comparison } from './compare.js';

export interface SuggestedRule {
  pattern: string;
  replacement: string;
}

export const UUID_RULE = { pattern: '/\\h{8}-\\h{4}-\\h{4}-\\h{4}-\\h{12}/', replacement: '<UUID>' };

/** From the narrowest to the broadest. */
const VOLATILE: SuggestedRule[] = [
  UUID_RULE,
  {
    pattern: '/\\d{4}-\\d\\d-\\d\\d[T ]\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d+)?)?(?:Z| UTC| ?[+-]\\d\\d:?\\d\\d)?/',
    replacement: '<TIME>',
  },
  { pattern: '/[A-Z][a-z]{2}, \\d\\d [A-Z][a-z]{2} \\d{4} \\d\\d:\\d\\d:\\d\\d GMT/', replacement: '<TIME>' },
  { pattern: '/(?<![\\w.])1[5-9]\\d{8}(?:\\d{3})?(?!\\w)/', replacement: '<TIME>' },
  { pattern: '/(:\\/\\/[\\w.-]+|localhost|127\\.0\\.0\\.1):\\d{2,5}(?!\\d)/', replacement: '\\1:<PORT>' },
  { pattern: '/(?<![\\w-])eyJ[\\w-]+\\.[\\w-]+\\.[\\w-]*/', replacement: '<JWT>' },
  { pattern: '/(?<!\\w)\\h{32,}(?!\\w)/', replacement: '<TOKEN>' },
  { pattern: '/(?<![\\w-])(?=[\\w-]*\\d[A-Za-z]+\\d)[\\w-]{20,}/', replacement: '<TOKEN>' },
];

/** A session id looks like any word, so its rule takes the text before it as well. */
export function sessionIdRules(texts: Iterable<string>, sessionIds: string[]): SuggestedRule[] {
  const contexts = new Set<string>();
  for (const text of texts) {
    for (const id of sessionIds) {
      for (const before of text.split(id).slice(0, -1)) contexts.add(/\w*\W{1,3}$/.exec(before.slice(-24))?.[0] ?? '');
    }
  }
  return [...contexts].slice(0, 10).map((context) => ({
    pattern: `/${context ? `(?<=${escapeRegex(context).replaceAll('\n', '\\n')})` : '\\A'}[0-9A-Za-z]{8,11}(?!\\w)/`,
    replacement: '<SESSION_ID>',
  }));
}

/** The fewest rules that, added after the script's own, make every difference go away. None if they do not. */
export function suggestRules({ rows, options, show }: Comparison, sessionIds: string[]): SuggestedRule[] {
  const different = rows.filter(({ same }) => !same);
  const onlyText = different.every(
    ({ expected, actual, parts }) =>
      expected?.result === actual?.result && parts.every(({ removed, added }) => removed.length === added.length),
  );
  if (different.length === 0 || !onlyText) return [];

  const side = (name: 'expected' | 'actual'): StoredResult[] => different.flatMap((row) => row[name] ?? []);
  const cure = (rules: SuggestedRule[]): boolean => {
    const added = rules.map(({ pattern, replacement }) => substitution(pattern, replacement));
    return compare(side('expected'), side('actual'), { ...options, rules: [...options.rules, ...added] }).matched;
  };
  const texts = show(unmatchedTexts(different.flatMap(({ parts }) => parts))).values();
  let rules = [...VOLATILE.slice(0, -1), ...sessionIdRules(texts, sessionIds), ...VOLATILE.slice(-1)];
  try {
    if (!cure(rules)) return [];
    for (const rule of rules.toReversed()) {
      const fewer = rules.filter((other) => other !== rule);
      if (cure(fewer)) rules = fewer;
    }
    return rules;
  } catch {
    return []; // Text that makes a regex time out gets no suggestion; the verdict stands.
  }
}

const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** Lines to put under `normalized_strings`. */
export const rulesAsYaml = (rules: SuggestedRule[]): string[] =>
  rules.flatMap(({ pattern, replacement }) => [
    `- pattern: ${quoted(pattern)}`,
    `  replacement: ${quoted(replacement)}`,
  ]);
