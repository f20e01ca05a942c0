// What differs in the verdict on a partial run.
import { byRunnable } from '../comparer/compare.js';
import type { Difference } from '../comparer/differences.js';
import { isOutgoing } from '../inferno/requests.js';
import { label, type Runnable, type SuiteTree } from '../inferno/tree.js';
import { runnableIdOf, type StoredResult } from '../inferno/types.js';

export const within = <T extends StoredResult>(
  results: readonly T[],
  parts: readonly Runnable[],
  { lineage }: SuiteTree,
): T[] => results.filter((result) => parts.some(({ id }) => lineage.isUnder(runnableIdOf(result), id)));

/** Tests share what they find for one run, unseen. One that depends on that skips, or decides without asking the server. */
export function cutOffCautions(
  differences: readonly Difference[],
  results: readonly StoredResult[],
  cutOff: readonly Runnable[],
  { lineage }: SuiteTree,
): string[] {
  const byId = byRunnable(results);
  const mayDepend = (part: Runnable): boolean => {
    const own = differences.filter(({ id }) => lineage.isUnder(id, part.id) && byId.get(id)?.test_id);
    const [first] = own.toSorted((a, b) => a.shortId.localeCompare(b.shortId, 'en', { numeric: true }));
    const asked = (byId.get(first?.id ?? '')?.requests ?? []).some(isOutgoing);
    return first !== undefined && !first.failedRequest && (first.actual === 'skip' || !asked);
  };
  const doubtful = cutOff.filter(mayDepend);
  if (doubtful.length === 0) return [];
  return [
    `${doubtful.slice(0, 3).map(label).join(', ')} ran without the tests that come earlier, and may use what those find. So the differences may come from this partial run: run the whole script to be sure.`,
  ];
}
