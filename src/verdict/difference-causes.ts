// Where in the suite each difference lies, and the cause of each test that got worse.
import type { Difference } from '../comparer/differences.js';
import { isWorse } from '../comparer/kinds.js';
import { narrowed, type Cause, type Member } from '../diagnosis/causes/causes.js';
import type { SuiteTree } from '../inferno/tree.js';

/** The suite may no longer have the test, or its group. */
function groupOf(id: string, tree: SuiteTree): string | undefined {
  const parent = tree.lineage
    .above(id)
    .map((above) => tree.byId(above))
    .findLast(Boolean);
  return parent && `${parent.shortId ?? ''} ${parent.title}`.trim();
}

export function withCauses(
  differences: readonly Difference[],
  causes: readonly Cause[],
  tree: SuiteTree,
): Difference[] {
  const worse = new Set(differences.filter(isWorse).map(({ id }) => id));
  const explain = ({ test, need, source }: Member, { id, title, kind }: Cause): Partial<Difference> => {
    const failed = test.failedExchange;
    const onlySkipped = source && worse.has(source.id) && test.result.result === 'skip';
    return {
      cause: { id, title, kind, detail: source ? undefined : (need.elements?.join(', ') ?? need.detail) },
      followsFrom: onlySkipped ? source.id : undefined,
      failedRequest: failed && { request: failed.name, status: failed.request.status ?? undefined },
    };
  };
  const explanations = new Map(
    causes
      .flatMap((cause) => narrowed(cause, ({ id }) => worse.has(id)))
      .flatMap((cause) => cause.members.map((member) => [member.test.id, explain(member, cause)] as const)),
  );
  return differences.map((difference) => ({
    ...difference,
    group: groupOf(difference.id, tree),
    ...explanations.get(difference.id),
  }));
}
