// A test keeps its identity when its group is renamed, or when a script moves to another version of its suite.
import { byRunnable, runnableIdOf, type StoredResult } from '../inferno/types.js';
import { groupBy } from '../support/lists.js';

/** An id is those of its suite, its groups and itself, joined by dashes. Kits repeat the suite's id within the others. */
function partsOf(result: StoredResult): string[] {
  const id = runnableIdOf(result);
  const [suite = ''] = id.split('-');
  return id.replaceAll(suite, '').split('-');
}

const kindOfRunnable = ({ test_id: test, test_group_id: group }: StoredResult): string =>
  test ? 'test' : group ? 'group' : 'suite';

/** Of the results that only one side has, pairs those that are alone on each side with their key. */
function pairBy(
  keyOf: (result: StoredResult) => string,
  missing: Set<StoredResult>,
  added: Set<StoredResult>,
): [StoredResult, StoredResult][] {
  const fullKey = (result: StoredResult): string => `${kindOfRunnable(result)} ${keyOf(result)}`;
  const addedByKey = groupBy(added, fullKey);
  return [...groupBy(missing, fullKey)].flatMap(([key, [old, ...moreOld]]) => {
    const [now, ...moreNow] = addedByKey.get(key) ?? [];
    if (!old || !now || moreOld.length + moreNow.length > 0) return [];
    missing.delete(old);
    added.delete(now);
    return [[old, now]];
  });
}

const parentOf = (id: string): string => id.slice(0, Math.max(0, id.lastIndexOf('-')));

/** The new id of each expected result that the actual results have under another. */
function newIds(expected: readonly StoredResult[], actual: readonly StoredResult[]): Map<string, string> {
  const [before, after] = [byRunnable(expected), byRunnable(actual)];
  const missing = new Set(expected.filter((result) => !after.has(runnableIdOf(result))));
  const added = new Set(actual.filter((result) => !before.has(runnableIdOf(result))));
  const longest = [...missing].reduce((most, result) => Math.max(most, partsOf(result).length), 0);
  // The whole id first, and then ever shorter endings.
  const pairs = Array.from({ length: added.size > 0 ? longest : 0 }, (_, cut) => longest - cut).flatMap((length) =>
    pairBy((result) => partsOf(result).slice(-length).join('-'), missing, added),
  );
  const ids = new Map(pairs.map(([old, now]) => [runnableIdOf(old), runnableIdOf(now)]));

  // A group whose own id changed is known by what is in it. A map is iterated to its end, so the groups above it are too.
  const [unpairedOld, unpairedNew] = [new Set([...missing].map(runnableIdOf)), new Set([...added].map(runnableIdOf))];
  for (const [old, now] of ids) {
    const [oldParent, newParent] = [parentOf(old), parentOf(now)];
    if (unpairedOld.has(oldParent) && unpairedNew.delete(newParent) && unpairedOld.delete(oldParent))
      ids.set(oldParent, newParent);
  }
  return ids;
}

/** The expected results, each under the id that it has among the actual ones. */
export function followRenames(expected: readonly StoredResult[], actual: readonly StoredResult[]): StoredResult[] {
  const ids = newIds(expected, actual);
  return expected.map((result) => {
    const [old, now] = [runnableIdOf(result), ids.get(runnableIdOf(result))];
    const key = result.test_id ? 'test_id' : result.test_group_id ? 'test_group_id' : 'test_suite_id';
    return now === undefined ? result : { ...result, [key]: now, renamedFrom: old };
  });
}
