// Where in the suite each difference lies, and what most likely caused it.
import type { Difference } from '../comparer/differences.js';
import { isWorse } from '../comparer/kinds.js';
import { failedExchangeOf, type Evidence } from '../evidence/evidence.js';
import type { SuiteTree } from '../inferno/tree.js';

/** `differences` are in the suite's order within each kind, and `results` are redacted. */
export function withOrigins(differences: readonly Difference[], { results }: Evidence, tree: SuiteTree): Difference[] {
  const byId = new Map(results.map((facts) => [facts.id, facts]));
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
    const failed = result && failedExchangeOf(result);
    const earlier = parent?.children.slice(0, parent.children.indexOf(runnable));
    const first = earlier?.find((sibling) => worse.has(sibling.id) && byId.get(sibling.id)?.result.requests?.length);
    const follows = difference.actual === 'skip' && !failed;
    const failedRequest = failed && { request: failed.name, status: failed.request.status ?? undefined };
    return { ...difference, group, failedRequest, followsFrom: follows ? first?.id : undefined };
  });
}
