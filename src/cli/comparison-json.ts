import { rowType, type Comparison } from '../comparer/compare.js';

/** What the Ruby CLI's `session compare` prints. `brief` leaves out the messages of results that match. */
export function comparisonJson({ matched, rows, options: { fields } }: Comparison, { brief = false } = {}): object {
  const results = rows.map((row) => {
    const { id, same, expected, actual } = row;
    return {
      id,
      type: rowType(row),
      matched: same,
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
