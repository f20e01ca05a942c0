import { createHash } from 'node:crypto';
import { byText } from '../support/values.js';
import type { Report, Shard } from './report.js';

export const digestOf = (names: string[]): string =>
  createHash('sha256').update(names.toSorted(byText).join('\n')).digest('hex').slice(0, 16);

/** The same on every runner: longest first, each to the shard with the least to do. */
export function pickShard(names: string[], { index, total }: Shard, earlier?: Report): Set<string> {
  const known = new Map(
    earlier?.scripts.filter(({ durationMs }) => durationMs > 0).map(({ path, durationMs }) => [path, durationMs]),
  );
  const median = [...known.values()].sort((a, b) => a - b)[known.size >> 1] ?? 1;
  const cost = (name: string): number => known.get(name) ?? median;
  const loads = new Array<number>(total).fill(0);
  const picked = new Set<string>();
  for (const name of names.toSorted((a, b) => cost(b) - cost(a) || byText(a, b))) {
    const least = Math.min(...loads);
    const shard = loads.indexOf(least);
    loads[shard] = least + cost(name);
    if (shard === index - 1) picked.add(name);
  }
  return picked;
}
