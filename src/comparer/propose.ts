import type { ResultsFile } from '../inferno/results-file.js';
import { hasFindings, type StoredResult } from '../inferno/types.js';
import { hashOf } from '../support/hash.js';
import { isBlank } from '../support/values.js';
import { redactBoth, type Alignment, type Comparison, type Row } from './compare.js';
import { PARTS, type Item } from './items.js';
import { pairUp } from './pairing.js';
import { marked, TESTED_WITH, type TestedWith } from './tested-with.js';

const IDS = ['test_id', 'test_group_id', 'test_suite_id'];
const INFERNOS_KEYS = [
  ...IDS,
  ...PARTS,
  'result',
  'id',
  'optional',
  'created_at',
  'updated_at',
  'test_run_id',
  'test_session_id',
];

/** What a user added to a result, such as a `reason`. */
export const userKeys = (result: StoredResult | undefined): object =>
  Object.fromEntries(
    Object.entries(result ?? {}).filter(
      ([key]) => !INFERNOS_KEYS.includes(key) && key !== TESTED_WITH && key !== 'renamedFrom',
    ),
  );

/** Tells one expected file from another, whatever their layout and their users' own keys. */
export function digestOfResults(results: readonly StoredResult[] | undefined): string {
  const ofInferno = (result: StoredResult) => Object.entries(result).filter(([key]) => INFERNOS_KEYS.includes(key));
  return results ? hashOf(JSON.stringify(results.map(ofInferno))) : 'none';
}

/** What still matches stays as it was, and a changed item takes the place of the old one. */
export function mergeItems({ expected, removed, added }: Omit<Alignment, 'part'>): Item[] {
  const pairs = pairUp(removed, added);
  const [gone, placed] = [new Set(removed), new Set(pairs.values())];
  const kept = expected.flatMap((item) => (gone.has(item) ? (pairs.get(item) ?? []) : item));
  return [...kept, ...added.filter((item) => !placed.has(item))];
}

/** Keys keep their places, so that a diff shows only what changed. */
function inOrderOf(old: object | undefined, entry: object): object {
  const places = Object.fromEntries(Object.keys(old ?? {}).map((key) => [key, undefined]));
  return { ...places, ...entry };
}

function entryOf({ expected, actual, parts }: Row, isDraft = false): object[] {
  if (!actual) return [];
  const { test_id, test_group_id, test_suite_id, result } = actual;
  const entry: Record<string, unknown> = { test_id, test_group_id, test_suite_id, result };
  for (const alignment of parts) {
    const { part } = alignment;
    const items = mergeItems(alignment).map(({ stored, whole }) => (isDraft ? whole : stored));
    const keepsEmpty = isDraft && (part !== 'messages' || expected?.messages?.length === 0);
    if (part === 'result_message') entry[part] = items[0];
    else if (items.length > 0 || keepsEmpty) entry[part] = items;
  }

  // They are recorded even where the old file had none to compare.
  if (!isDraft && hasFindings(actual)) entry.findings = actual.findings;
  const own = userKeys(expected);
  return [isDraft || !isBlank(own) ? inOrderOf(expected, { ...entry, ...own }) : entry];
}

export const resultsText = (entries: readonly object[], layout = { indent: '  ', newline: '\n' }): string =>
  `${JSON.stringify(entries, null, layout.indent)}\n`.replaceAll('\n', layout.newline);

/** An expected file that the actual results match: only ids, compared fields and users' own keys, with no secret. */
export function proposeExpected(
  { rows, options }: Comparison,
  layout?: ResultsFile['layout'],
  made?: TestedWith,
  recordsThem = false,
): string {
  const entries = rows.flatMap((row) => entryOf(row, options.isDraft));
  // No Ruby CLI reads the draft format yet, so nobody knows what it will pass over.
  if (options.isDraft) return resultsText(marked(redactBoth(entries, options), undefined), layout);
  const withMark = entries.map((entry, index) =>
    index === 0 && recordsThem && !('findings' in entry) ? { ...entry, findings: [] } : entry,
  );
  return resultsText(marked(redactBoth(withMark, options), made), layout);
}
