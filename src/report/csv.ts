import { stringify } from 'csv-stringify/sync';
import { isAligned, rowType, type Alignment, type Comparison, type Row } from '../comparer/compare.js';
import { comparedParts, comparedItems, type Item } from '../comparer/items.js';
import type { SuiteTree } from '../inferno/tree.js';
import { listCells } from './csv-lists.js';

/** A spreadsheet shows a cell that starts with an apostrophe as text. */
const asCell = (text?: string): string | undefined =>
  text && /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(text) ? `'${text}` : text;

/** The Ruby CLI's comparison CSV: a row for each result that differs. */
export function renderCsv(
  { rows, options, show }: Comparison,
  tree: SuiteTree | undefined,
  onlyDifferent: boolean,
): string {
  const different = rows.filter(({ same }) => !same);
  const items = (row: Row, { part, expected, removed, added }: Alignment): Item[] =>
    part === 'result_message'
      ? [...expected, ...comparedItems(row.actual, part)]
      : [...(onlyDifferent ? removed : expected), ...added];
  const shown = show(
    different.flatMap((row) => row.parts.flatMap((alignment) => items(row, alignment))).map(({ text }) => text),
  );

  const partCells = (row: Row, alignment: Alignment): (string | undefined)[] => {
    const { part, expected, removed, added } = alignment;
    const differs = String(Boolean(row.expected && row.actual) && !isAligned(alignment));
    if (part === 'result_message') {
      return [differs, ...[row.expected, row.actual].map((result) => asCell(shown.get(result?.result_message ?? '')))];
    }
    const gone = new Set(removed);
    const matched = onlyDifferent ? [] : expected.filter((item) => !gone.has(item));
    return [differs, ...listCells({ matched, removed, added }, shown)];
  };

  const suffix = options.rules.length > 0 ? ' (normalized)' : '';
  const header = [
    ...['id', 'short_id', 'type', 'different?', 'expected result', 'actual result'],
    ...comparedParts(options.fields).flatMap((part) => [
      `${part} different?`,
      `expected ${part}${suffix}`,
      `actual ${part}${suffix}`,
    ]),
  ];
  const body = different.map((row) => [
    ...[row.id, tree?.byId(row.id)?.shortId, rowType(row), 'true', row.expected?.result, row.actual?.result].map(
      asCell,
    ),
    ...row.parts.flatMap((alignment) => partCells(row, alignment)),
  ]);
  return stringify([header, ...body], { quoted_match: /[\r\n;\t]/ });
}
