import type { SuiteTree } from '../inferno/tree.js';
import { runnableIdOf, type StoredResult } from '../inferno/types.js';

/** A whole `allow` entry for some results, with the line that says where it goes. */
export function allowEntry(
  results: readonly StoredResult[],
  reason: string,
  { sessions }: { sessions: readonly unknown[] },
  { name, tree }: { name: string; tree: SuiteTree },
): string[] {
  const ids = new Set(results.map(runnableIdOf).map((id) => `'${tree.byId(id)?.shortId ?? id}'`));
  const statuses = [...new Set(results.map(({ result }) => result))].sort();
  return [
    `put this under comparison_config${sessions.length > 1 ? ` > sessions > ${name}` : ''} > allow:`,
    `- test: [${[...ids].join(', ')}]`,
    `  results: [${statuses.join(', ')}]`,
    `  reason: ${reason}`,
  ];
}
