import { rowType, type Comparison } from '../comparer/compare.js';
import type { Difference } from '../comparer/differences.js';

interface Extras {
  /** Leaves out the messages of results that match. */
  readonly brief?: boolean;
  /** Gives each result that differs its `kind`. */
  readonly differences?: readonly Difference[];
}

/** What the Ruby CLI's `session compare` prints. */
export function comparisonJson(
  { matched, rows, options: { fields } }: Comparison,
  { brief, differences = [] }: Extras = {},
): object {
  const kinds = new Map(differences.map(({ id, kind }) => [id, kind]));
  const results = rows.map((row) => {
    const { id, same, expected, actual } = row;
    return {
      id,
      type: rowType(row),
      matched: same,
      kind: kinds.get(id),
      expected_result: expected?.result ?? null,
      actual_result: actual?.result ?? null,
      ...(fields.resultMessage && {
        expected_result_message: expected?.result_message ?? null,
        actual_result_message: actual?.result_message ?? null,
      }),
      ...(fields.messages &&
        !(brief && same) && {
          expected_messages: expected?.messages ?? null,
          actual_messages: actual?.messages ?? null,
        }),
    };
  });
  return { matched, results };
}
