// The expected-file format that Inferno has drafted, which is stored normalized.
import { ioOf, type NamedValue, type StoredResult } from '../inferno/types.js';
import type { Substitution } from '../script/ruby-regex/substitution.js';
import type { Fields } from '../script/script.js';
import { cgiEscape, escapeRegex } from '../support/encodings.js';
import { asText } from '../support/values.js';
import { normalize } from './compare.js';

const TOO_LARGE = '<too large to compare>';
const LONGEST_VALUE = 10_000;
const LISTS = ['requests', 'inputs', 'outputs'] as const;
const PLACEHOLDER = /<(?:[^<>"]+\.session_id|inferno_base_url|TIMESTAMP|RANDOM_64_CHAR_HEX|too large to compare)>/g;

/** The Ruby CLI's files name their session. Ours have no empty list, no `type` of a value, and no placeholder of these. */
export function isDraft(results: readonly StoredResult[], ownReplacements: readonly string[]): boolean {
  if (results.some((result) => 'test_session_id' in result || 'test_run_id' in result || 'created_at' in result))
    return false;
  if (
    results.some((result) => LISTS.some((part) => result[part]?.length === 0) || ioOf(result).some(({ type }) => type))
  )
    return true;
  const placeholders = JSON.stringify(results).match(PLACEHOLDER) ?? [];
  return placeholders.some((placeholder) => !ownReplacements.some((own) => own.includes(placeholder)));
}

/** A part that the script turned off was not stored. */
export const storedFields = (results: readonly StoredResult[]): Pick<Fields, 'requests' | 'io'> => ({
  requests: results.some(({ requests }) => requests),
  io: results.some(({ inputs, outputs }) => inputs ?? outputs),
});

/** What the run's own values are, for the placeholders. */
export interface DraftPlaces {
  readonly sessions: readonly { name: string; id: string }[];
  readonly baseUrl?: string;
}

const replacing =
  (pattern: RegExp | string, placeholder: string): Substitution =>
  (texts) =>
    texts.map((text) => text.replaceAll(pattern, () => placeholder));

function baseUrlPattern(baseUrl: string): RegExp {
  const { origin, pathname, port, protocol } = new URL(baseUrl);
  const origins = port ? [origin] : [`${origin}:${protocol === 'https:' ? 443 : 80}`, origin];
  const forms = origins.map((start) => start + pathname.replace(/\/$/, '')).flatMap((url) => [url, cgiEscape(url)]);
  return new RegExp(`(?:${forms.map(escapeRegex).join('|')})(?![\\w~-]|\\.\\w|(?::|%3A)\\d)`, 'g');
}

export function draftRules(
  own: readonly Substitution[],
  { sessions, baseUrl }: DraftPlaces,
  withDefaults: boolean,
): Substitution[] {
  const ids = sessions.map(({ name, id }) => replacing(id, `<${name}.session_id>`));
  if (!withDefaults) return [...ids, ...own];
  return [
    ...ids,
    ...(baseUrl ? [replacing(baseUrlPattern(baseUrl), '<inferno_base_url>')] : []),
    replacing(/\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:?\d\d)/g, '<TIMESTAMP>'),
    ...own,
    replacing(/(?<![\da-f])[\da-f]{64}(?![\da-f])/g, '<RANDOM_64_CHAR_HEX>'),
  ];
}

/** Cuts an entry down to the keys that the file's entries have, as the draft does not fix them. */
function shapedLike<T extends object>(stored: readonly T[], usual: string[]): (entry: T) => T {
  const keys = stored.length > 0 ? usual.filter((key) => stored.some((entry) => key in entry)) : usual;
  return (entry) => Object.fromEntries(Object.entries(entry).filter(([key]) => keys.includes(key))) as T;
}

/** Results as a draft file would store them. */
export function asDraft(
  actual: readonly StoredResult[],
  stored: readonly StoredResult[],
  rules: readonly Substitution[],
): StoredResult[] {
  const request = shapedLike(
    stored.flatMap(({ requests }) => requests ?? []),
    ['direction', 'verb', 'url', 'status'],
  );
  const named = shapedLike(stored.flatMap(ioOf), ['name', 'type', 'value']);

  const convert = (rewrite: (text: string) => string): StoredResult[] => {
    const value = (entry: NamedValue): NamedValue => {
      const text = asText(entry.value);
      const isLarge = entry.is_large ?? text.length > LONGEST_VALUE;
      return named({ ...entry, value: isLarge ? TOO_LARGE : rewrite(text) === text ? entry.value : rewrite(text) });
    };
    return actual.map((result) => ({
      ...result,
      result_message: result.result_message && rewrite(result.result_message),
      messages: result.messages?.map(({ type, message }) => ({ type, message: rewrite(message) })),
      requests: result.requests?.map((entry) => request({ ...entry, url: rewrite(entry.url ?? '') })),
      inputs: result.inputs?.map(value),
      outputs: result.outputs?.map(value),
    }));
  };

  // Once to gather the texts, since a rule takes them all in one call.
  const texts: string[] = [];
  convert((text) => (texts.push(text), text));
  const normalized = normalize(texts, rules);
  return convert((text) => normalized.get(text) ?? text);
}
