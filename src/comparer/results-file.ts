import type { NamedValue, StoredResult } from '../inferno/types.js';
import { parseJson } from '../support/json.js';
import { holdsCredentials, type Secrets } from '../support/secrets.js';
import { decodeText, malformed, readBytes } from '../support/text-file.js';
import { asText, isRecord } from '../support/values.js';
import type { Alignment, Comparison, Row } from './compare.js';
import { pairUp } from './pairing.js';

export interface ResultsFile {
  results: StoredResult[];
  /** Kept when the file is rewritten. */
  layout: { indent: string; newline: string };
}

function faultOf(result: unknown): string | undefined {
  if (!isRecord(result)) return 'is not an object';
  if (typeof (result.test_id ?? result.test_group_id ?? result.test_suite_id) !== 'string') {
    return 'has no test_id, test_group_id or test_suite_id';
  }
  if (typeof result.result !== 'string') return 'has no "result"';
  if (typeof (result.result_message ?? '') !== 'string') return 'has a result_message that is not text';
  const notList = ['messages', 'requests', 'inputs', 'outputs'].find((part) => {
    const list = result[part] ?? [];
    return !Array.isArray(list) || !list.every(isRecord);
  });
  return notList && `has "${notList}" that is not a list of objects`;
}

export function parseResults(bytes: Buffer, file: string): ResultsFile {
  const text = decodeText(bytes, file);
  const results = parseJson(text, file);
  const hint = 'An expected file is a JSON list of results. Delete it to have a new one recorded.';
  if (!Array.isArray(results)) throw malformed('this is not a list of results', { file, hint });
  results.forEach((result, index) => {
    const fault = faultOf(result);
    if (fault) throw malformed(`result ${index + 1} ${fault}`, { file, hint });
  });
  const indent = /^\[\n([ \t]+)/.exec(text)?.[1] ?? '  ';
  return {
    results: results as StoredResult[],
    layout: { indent, newline: bytes.subarray(0, 8).includes('\r') ? '\r\n' : '\n' },
  };
}

export const readResults = (path: string, file: string): ResultsFile => parseResults(readBytes(path, file), file);

const ioOf = (results: StoredResult[]): NamedValue[] =>
  results.flatMap(({ inputs, outputs }) => [...(inputs ?? []), ...(outputs ?? [])]);

/** Learns the credentials in results, and the values of the inputs in `secretNames`, which may since have changed. */
export function learnSecrets(secrets: Secrets, results: StoredResult[], secretNames: string[] = []): void {
  const seen = new Set<unknown>();
  for (const { name, type, value, is_large: isLarge } of ioOf(results)) {
    const isSecret = holdsCredentials(type) || secretNames.includes(name);
    if (!isSecret || isLarge || seen.has(value)) continue;
    seen.add(value);
    if (holdsCredentials(type)) secrets.addCredentials(value);
    else if (!asText(value).includes('<SECRET:')) secrets.addInput(name, value);
  }
}

const STRUCTURE = new Set(
  'id test_id test_group_id test_suite_id test_run_id test_session_id result_id result type name verb direction created_at updated_at timestamp'.split(
    ' ',
  ),
);

export const redactResults = <T>(results: T, secrets: Secrets | undefined): T =>
  secrets?.redactAll(results, STRUCTURE) ?? results;

/** What still matches stays as it was, and a changed item takes the place of the old one. */
function merge({ expected, removed, added }: Alignment): unknown[] {
  const pairs = pairUp(removed, added);
  const [gone, placed] = [new Set(removed), new Set(pairs.values())];
  const kept = expected.flatMap((item) => (gone.has(item) ? (pairs.get(item) ?? []) : item));
  return [...kept, ...added.filter((item) => !placed.has(item))].map(({ stored }) => stored);
}

function entryOf({ actual, parts }: Row): object[] {
  if (!actual) return [];
  const { test_id, test_group_id, test_suite_id, result } = actual;
  const entry: Record<string, unknown> = { test_id, test_group_id, test_suite_id, result };
  for (const alignment of parts) {
    const items = merge(alignment);
    if (items.length > 0) entry[alignment.part] = alignment.part === 'result_message' ? items[0] : items;
  }
  return [entry];
}

/** An expected file that the actual results match: only ids and compared fields, with no secret. */
export function proposeExpected({ rows, options }: Comparison, layout = { indent: '  ', newline: '\n' }): string {
  const entries = redactResults(rows.flatMap(entryOf), options.secrets);
  return `${JSON.stringify(entries, null, layout.indent)}\n`.replaceAll('\n', layout.newline);
}
