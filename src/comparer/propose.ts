import { redactBoth, type Alignment, type Comparison, type Row } from './compare.js';
import { pairUp } from './pairing.js';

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
  const entries = redactBoth(rows.flatMap(entryOf), options);
  return `${JSON.stringify(entries, null, layout.indent)}\n`.replaceAll('\n', layout.newline);
}
