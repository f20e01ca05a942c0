import type { Lineage } from '../inferno/lineage.js';
import { lineageOf, type SuiteTree } from '../inferno/tree.js';
import { byRunnable, isFine, runnableIdOf, type StoredResult } from '../inferno/types.js';
import type { Allowance } from '../script/read-expectations.js';
import { groupBy } from '../support/lists.js';

/** An `allow` entry, and the results that it lets stand. */
export interface Allowed {
  readonly allowance: Allowance;
  readonly results: readonly StoredResult[];
  /** The tests and groups that it names and no longer applies to, since the baseline has them passing. */
  readonly fixed: readonly string[];
}

/** A test, or a group that does more than pass on its tests' statuses. */
export const hasOwnVerdict = (result: StoredResult): boolean => Boolean(result.test_id ?? result.result_message);

export const allowedIds = (allowed: readonly Allowed[]): Set<string> =>
  new Set(allowed.flatMap(({ results }) => results.map(runnableIdOf)));

/** A session's `allow` entries. One whose `results` lack `pass` excuses a known problem, and so ends with its fix. */
export class Allowances {
  private readonly passing: ReadonlySet<string>;

  /** With no `tree`, only full ids name a test. */
  constructor(
    private readonly entries: readonly Allowance[],
    private readonly baseline: readonly StoredResult[],
    private readonly tree?: SuiteTree,
  ) {
    this.passing = new Set(baseline.filter(({ result }) => result === 'pass').map(runnableIdOf));
  }

  private idOf(name: string): string | undefined {
    return this.tree ? this.tree.named(name)?.id : name;
  }

  private resultsUnder(names: readonly string[], results: readonly StoredResult[]): StoredResult[] {
    const ids = new Set(names.map((name) => this.idOf(name)));
    const isNamed = (id: string): boolean => [id, ...lineageOf(this.tree).above(id)].some((own) => ids.has(own));
    return results.filter((result) => hasOwnVerdict(result) && isNamed(runnableIdOf(result)));
  }

  private hasOnlyPasses(name: string): boolean {
    const statuses = this.resultsUnder([name], this.baseline).map(({ result }) => result);
    return statuses.includes('pass') && statuses.every(isFine);
  }

  /** Nothing for an entry that names no test of this suite, as one for another session does. */
  private match(allowance: Allowance, results: readonly StoredResult[]): Allowed[] {
    const names = allowance.tests.map(({ text }) => text).filter((name) => this.idOf(name) !== undefined);
    if (names.length === 0) return [];
    const endsWithFix = !allowance.results.includes('pass');
    const fitting = this.resultsUnder(names, results)
      .filter(({ result }) => allowance.results.includes(result))
      .filter((result) => !endsWithFix || !this.passing.has(runnableIdOf(result)));
    return [
      { allowance, results: fitting, fixed: endsWithFix ? names.filter((name) => this.hasOnlyPasses(name)) : [] },
    ];
  }

  /** What the entries that have not expired let stand. */
  appliedTo(results: readonly StoredResult[]): Allowed[] {
    return this.entries.filter(({ hasExpired }) => !hasExpired).flatMap((entry) => this.match(entry, results));
  }

  /** Those of the results that some entry lets stand. */
  excused(results: readonly StoredResult[]): Set<StoredResult> {
    return new Set(this.appliedTo(results).flatMap((allowed) => allowed.results));
  }

  /** The failures that only an entry which has expired would let stand. */
  overdueIds(results: readonly StoredResult[]): Set<string> {
    const excused = this.excused(results);
    const failures = results.filter((result) => !isFine(result.result) && !excused.has(result));
    return allowedIds(this.entries.flatMap((entry) => this.match(entry, failures)));
  }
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
