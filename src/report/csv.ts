import { stringify } from 'csv-stringify/sync';
import { isAligned, rowType, type Alignment, type Comparison, type Row } from '../comparer/compare.js';
import { comparedParts, itemsOf, type Item } from '../comparer/items.js';
import type { SuiteTree } from '../inferno/tree.js';

const TYPE_ORDER = ['error', 'warning', 'info'];
const rank = (tag: string): number => (TYPE_ORDER.includes(tag) ? TYPE_ORDER.indexOf(tag) : TYPE_ORDER.length);

/** A spreadsheet shows a cell that starts with an apostrophe as text. */
const asCell = (text?: string): string | undefined =>
  text && /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(text) ? `'${text}` : text;

const ESCAPES: Record<string, string> = { '\r\n': '\\n', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** One line an item, sorted as Ruby sorts, with repeats counted. Each starts with our mark, never with its text. */
function listCell(unmatched: Item[], matched: Item[], shown: Map<string, string>): string {
  const entries = [...unmatched, ...matched].map(({ tag, text }, index) => {
    const normalized = shown.get(text) ?? '';
    const flat = normalized.replace(/\r\n|[\n\r\t]/g, (space) => ESCAPES[space] ?? space);
    const safeTag = tag.replace(/[^\w .-]/g, '_');
    return {
      rank: rank(tag),
      bytes: Buffer.from(normalized),
      line: `${index < unmatched.length ? '!' : '-'} (${safeTag}) "${flat}"`,
    };
  });
  const runs: { line: string; count: number }[] = [];
  for (const { line } of entries.sort((a, b) => a.rank - b.rank || Buffer.compare(a.bytes, b.bytes))) {
    const last = runs.at(-1);
    if (last?.line === line) last.count++;
    else runs.push({ line, count: 1 });
  }
  return runs.map(({ line, count }) => (count > 1 ? `(${count}) ${line}` : line)).join('\n');
}

/** The Ruby CLI's comparison CSV: a row for each result that differs. */
export function renderCsv(
  { rows, options, show }: Comparison,
  tree: SuiteTree | undefined,
  onlyDifferent: boolean,
): string {
  const different = rows.filter(({ same }) => !same);
  const items = (row: Row, { part, expected, removed, added }: Alignment): Item[] =>
    part === 'result_message'
      ? [...expected, ...itemsOf(row.actual, part)]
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
    return [differs, listCell(removed, matched, shown), listCell(added, matched, shown)];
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
