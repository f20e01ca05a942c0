import type { Item } from '../comparer/items.js';
import { byText } from '../support/text.js';

const TYPE_ORDER = ['error', 'warning', 'info'];
const ESCAPES: Record<string, string> = { '\r\n': '\\n', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

interface Entry {
  /** Sorts by type, then by the bytes of the text, as Ruby does. */
  key: string;
  text: string;
  matched: boolean;
}

function sortedEntries(items: Item[], shown: Map<string, string>): Entry[] {
  const entries = items.map(({ tag, text }): Entry => {
    const normalized = shown.get(text) ?? '';
    const rank = TYPE_ORDER.includes(tag) ? TYPE_ORDER.indexOf(tag) : TYPE_ORDER.length;
    const flat = normalized.replace(/\r\n|[\n\r\t]/g, (space) => ESCAPES[space] ?? space);
    const key = Buffer.from(`${rank}${tag}\0${normalized}`).toString('latin1');
    return { key, text: `(${tag.replace(/[^\w .-]/g, '_')}) "${flat}"`, matched: false };
  });
  return entries.sort((a, b) => byText(a.key, b.key));
}

/** Marks the same copies of a repeated item as the Ruby CLI's alignment, which works back from the ends. */
function markMatches(expected: Entry[], actual: Entry[]): void {
  const surplus = new Map<string, number>();
  const count = ({ key }: Entry, change: number): unknown => surplus.set(key, (surplus.get(key) ?? 0) + change);
  for (const entry of actual) count(entry, 1);
  for (const entry of expected) count(entry, -1);
  const [before, after] = [[...expected], [...actual]];
  for (let left = before.pop(), right = after.pop(); left && right;) {
    if (left.key === right.key) {
      left.matched = right.matched = true;
      [left, right] = [before.pop(), after.pop()];
    } else if ((surplus.get(right.key) ?? 0) > 0) {
      count(right, -1);
      right = after.pop();
    } else {
      count(left, 1);
      left = before.pop();
    }
  }
}

function cellOf(entries: Entry[]): string {
  const runs: { line: string; count: number }[] = [];
  for (const { matched, text } of entries) {
    const line = `${matched ? '-' : '!'} ${text}`;
    const last = runs.at(-1);
    if (last?.line === line) last.count++;
    else runs.push({ line, count: 1 });
  }
  return runs.map(({ line, count }) => (count > 1 ? `(${count}) ${line}` : line)).join('\n');
}

/** The expected and the actual cell: a line an item, with repeats counted. Each starts with our mark, never its text. */
export function listCells(
  { matched, removed, added }: Record<'matched' | 'removed' | 'added', Item[]>,
  shown: Map<string, string>,
): string[] {
  const sides = [sortedEntries([...matched, ...removed], shown), sortedEntries([...matched, ...added], shown)] as const;
  markMatches(...sides);
  return sides.map(cellOf);
}
