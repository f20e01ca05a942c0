// Where in the suite each difference lies, and what most likely caused it.
import { byRunnable } from '../comparer/compare.js';
import type { Difference } from '../comparer/differences.js';
import { isWorse } from '../comparer/kinds.js';
import type { OddReplies } from '../inferno/requests.js';
import type { SuiteTree } from '../inferno/tree.js';
import type { Result } from '../inferno/types.js';
import { requestBehind, requestNamer } from './failed-request.js';

/** `differences` are in the suite's order within each kind, and `results` are redacted. */
export function withOrigins(
  differences: readonly Difference[],
  results: readonly Result[],
  tree: SuiteTree,
  replies?: OddReplies,
): Difference[] {
  const byId = byRunnable(results);
  const nameOf = requestNamer(results);
  const worse = new Set(
    differences.filter((difference) => isWorse(difference) && difference.actual).map(({ id }) => id),
  );

  return differences.map((difference) => {
    const { id } = difference;
    const runnable = tree.byId(id);
    const parent =
      runnable?.parent ??
      tree.lineage
        .above(id)
        .map((above) => tree.byId(above))
        .findLast(Boolean);
    const group = parent && `${parent.shortId ?? ''} ${parent.title}`.trim();
    if (runnable?.kind !== 'test' || !worse.has(id)) return { ...difference, group };

    const result = byId.get(id);
    const failed = result && requestBehind(result, replies);
    const earlier = parent?.children.slice(0, parent.children.indexOf(runnable));
    const first = earlier?.find((sibling) => worse.has(sibling.id) && byId.get(sibling.id)?.requests?.length);
    const follows = difference.actual === 'skip' && !failed;
    const failedRequest = failed && { request: nameOf(failed), status: failed.status ?? undefined };
    return { ...difference, group, failedRequest, followsFrom: follows ? first?.id : undefined };
  });
}
