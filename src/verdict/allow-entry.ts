import type { SuiteTree } from '../inferno/tree.js';
import { runnableIdOf, type StoredResult } from '../inferno/types.js';

/** For how long an entry that we offer lets a passing test fail. */
const TEMPORARY_DAYS = 30;

export interface Excuse {
  readonly reason: string;
  /** The tests may pass again at any time, or pass in the baseline. So the entry lists `pass`, and has a last day. */
  readonly isTemporary?: boolean;
}

/** A whole `allow` entry for some results, with the line that says where it goes. */
export function allowEntry(
  results: readonly StoredResult[],
  { reason, isTemporary }: Excuse,
  { sessions }: { sessions: readonly unknown[] },
  { name, tree }: { name: string; tree: SuiteTree },
): string[] {
  const ids = new Set(results.map(runnableIdOf).map((id) => `'${tree.byId(id)?.shortId ?? id}'`));
  const statuses = [...new Set([...results.map(({ result }) => result), ...(isTemporary ? ['pass'] : [])])].sort();
  const until = new Date(Date.now() + TEMPORARY_DAYS * 86_400_000).toISOString().slice(0, 10);
  return [
    `put this under comparison_config${sessions.length > 1 ? ` > sessions > ${name}` : ''} > allow:`,
    `- test: [${[...ids].join(', ')}]`,
    `  results: [${statuses.join(', ')}]`,
    `  reason: ${reason}`,
    ...(isTemporary ? [`  until: ${until}`] : []),
  ];
}
