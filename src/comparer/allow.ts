import type { Lineage } from '../inferno/lineage.js';
import { lineageOf, type SuiteTree } from '../inferno/tree.js';
import { byRunnable, isFine, runnableIdOf, type StoredResult } from '../inferno/types.js';
import type { Allowance } from '../script/read-expectations.js';
import { groupBy } from '../support/values.js';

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
  const excused = allowedIds(allowed);
  if (excused.size === 0) return { expected, actual };

  const [before, after] = [byRunnable(expected), byRunnable(actual)];
  const children = groupBy(after.values(), (result) => lineage.parentAmong(runnableIdOf(result), after));
  const above = new Set([...excused].flatMap((id) => lineage.above(id)));

  const asIf = (result: StoredResult): StoredResult => {
    const id = runnableIdOf(result);
    const [wanted, own] = [before.get(id), children.get(id) ?? []];
    if (wanted && excused.has(id)) return { ...wanted, optional: result.optional };
    if (!wanted || !above.has(id) || hasOwnVerdict(result) || result.result !== rollUp(own)) return result;

    const isNew = (child: StoredResult): boolean =>
      excused.has(runnableIdOf(child)) && !before.has(runnableIdOf(child));
    const status = rollUp(own.filter((child) => !isNew(child)).map(asIf));
    const childrenAsExpected = own.flatMap((child) => {
      const stored = before.get(runnableIdOf(child));
      return stored ? { ...child, ...stored } : [];
    });
    const hadOwnStatus = wanted.result !== rollUp(childrenAsExpected);
    const isUnchanged = result.result === wanted.result;
    return hadOwnStatus && isUnchanged ? result : { ...result, result: status ?? wanted.result };
  };

  // What the baseline lacks is added to it: allowed tests, and new groups that only follow them.
  const isExcusedNew = (result: StoredResult): boolean => {
    const id = runnableIdOf(result);
    const onlyFollows = above.has(id) && !hasOwnVerdict(result) && result.result === rollUp(children.get(id) ?? []);
    return !before.has(id) && (excused.has(id) || onlyFollows);
  };
  return {
    expected: [...expected, ...(expected.length > 0 ? actual.filter(isExcusedNew) : [])],
    actual: actual.map(asIf),
  };
}
