import type { Lineage } from '../inferno/lineage.js';
import { lineageOf, type SuiteTree } from '../inferno/tree.js';
import { byRunnable, isFine, runnableIdOf, type StoredResult } from '../inferno/types.js';
import type { Allowance } from '../script/read-expectations.js';
import { groupBy } from '../support/lists.js';

/** An `allow` entry, and the results that it lets stand. */
export interface Allowed {
  readonly allowance: Allowance;
  readonly results: readonly StoredResult[];
}

/** A test, or a group that does more than pass on its tests' statuses. */
export const hasOwnVerdict = (result: StoredResult): boolean => Boolean(result.test_id ?? result.result_message);

export const allowedIds = (allowed: readonly Allowed[]): Set<string> =>
  new Set(allowed.flatMap(({ results }) => results.map(runnableIdOf)));

/** The entries that name something in this suite, with the results that fit them. With no tree, only full ids do. */
function fitting(results: readonly StoredResult[], allowances: readonly Allowance[], tree?: SuiteTree): Allowed[] {
  return allowances.flatMap((allowance) => {
    const ids = allowance.tests.flatMap(({ text }) => (tree ? (tree.named(text)?.id ?? []) : text));
    if (ids.length === 0) return [];
    const fits = (result: StoredResult): boolean =>
      hasOwnVerdict(result) &&
      allowance.results.includes(result.result) &&
      ids.some((id) => lineageOf(tree).isUnder(runnableIdOf(result), id));
    return { allowance, results: results.filter(fits) };
  });
}

/** What the entries that still hold let stand. */
export const allowedIn: typeof fitting = (results, allowances, tree) =>
  fitting(
    results,
    allowances.filter(({ hasExpired }) => !hasExpired),
    tree,
  );

/** The failures that only an entry which has ended would let stand. */
export function overdueIds(
  results: readonly StoredResult[],
  allowances: readonly Allowance[],
  tree?: SuiteTree,
): Set<string> {
  const failures = results.filter(({ result }) => !isFine(result));
  const stillAllowed = allowedIds(allowedIn(failures, allowances, tree));
  return new Set([...allowedIds(fitting(failures, allowances, tree))].filter((id) => !stillAllowed.has(id)));
}

const WORST_FIRST = ['cancel', 'wait', 'running', 'error', 'fail', 'skip', 'pass', 'omit'];

/** The status that Inferno gives a group for those of its children. */
export function rollUp(children: readonly StoredResult[]): string | undefined {
  const required = children.filter(({ optional }) => !optional);
  const statuses = (required.length > 0 ? required : children).map(({ result }) => result);
  if (children.some(({ result }) => result === 'wait')) return 'wait';
  if (required.length === 0 && statuses.includes('pass') && !statuses.includes('running')) return 'pass';
  return WORST_FIRST.find((status) => statuses.includes(status));
}

/** One session's results, and which of them an `allow` entry excuses. */
interface Excused {
  readonly ids: ReadonlySet<string>;
  /** The ids of the groups above them. */
  readonly groupIds: ReadonlySet<string>;
  readonly baseline: ReadonlyMap<string, StoredResult>;
  readonly childrenOf: (group: StoredResult) => StoredResult[];
}

/** A group above an excused test, whose status is only that of its children. */
const followsExcused = (result: StoredResult, { groupIds, childrenOf }: Excused): boolean =>
  groupIds.has(runnableIdOf(result)) && !hasOwnVerdict(result) && result.result === rollUp(childrenOf(result));

/** A group's own code may set its status, which its children's then do not explain. */
function hadOwnStatus(stored: StoredResult, children: readonly StoredResult[], { baseline }: Excused): boolean {
  const storedChildren = children.flatMap((child) => {
    const storedChild = baseline.get(runnableIdOf(child));
    return storedChild ? { ...child, ...storedChild } : [];
  });
  return stored.result !== rollUp(storedChildren);
}

function asIfNotExcused(result: StoredResult, excused: Excused): StoredResult {
  const { ids, baseline, childrenOf } = excused;
  const stored = baseline.get(runnableIdOf(result));
  if (!stored) return result;
  if (ids.has(runnableIdOf(result))) return { ...stored, optional: result.optional };
  if (!followsExcused(result, excused)) return result;

  const children = childrenOf(result);
  if (result.result === stored.result && hadOwnStatus(stored, children, excused)) return result;
  const isNewAndExcused = (id: string): boolean => ids.has(id) && !baseline.has(id);
  const counted = children.filter((child) => !isNewAndExcused(runnableIdOf(child)));
  return { ...result, result: rollUp(counted.map((child) => asIfNotExcused(child, excused))) ?? stored.result };
}

/**
 * Both sides as if each allowed result were the expected one, with the groups above it rolled up again. So an update
 * leaves an allowed test's baseline as it was, and the test is red again when its entry ends.
 */
export function asIfExpected(
  expected: readonly StoredResult[],
  actual: readonly StoredResult[],
  allowed: readonly Allowed[],
  lineage: Lineage,
) {
  const ids = allowedIds(allowed);
  if (ids.size === 0 || expected.length === 0) return { expected, actual };
  const ran = byRunnable(actual);
  const children = groupBy(actual, (result) => lineage.parentAmong(runnableIdOf(result), ran));
  const excused: Excused = {
    ids,
    groupIds: new Set([...ids].flatMap((id) => lineage.above(id))),
    baseline: byRunnable(expected),
    childrenOf: (group) => children.get(runnableIdOf(group)) ?? [],
  };
  // What the baseline lacks is added to it: allowed tests, and new groups that only follow them.
  const added = actual
    .filter((result) => !excused.baseline.has(runnableIdOf(result)))
    .filter((result) => ids.has(runnableIdOf(result)) || followsExcused(result, excused));
  return { expected: [...expected, ...added], actual: actual.map((result) => asIfNotExcused(result, excused)) };
}
