// The results of a session, each beside its test in the suite and the results of its group.
import { hasFailed } from '../../inferno/requests.js';
import type { Runnable, SuiteTree } from '../../inferno/tree.js';
import { groupBy } from '../../support/lists.js';
import { isBlank } from '../../support/values.js';
import type { Exchange } from './exchange.js';
import type { ResultFacts } from './result-facts.js';

export interface TestFacts extends ResultFacts {
  /** Absent when the suite does not list it. */
  readonly runnable?: Runnable;
  /** The tests of its group, itself included, in the suite's order. */
  readonly group: readonly TestFacts[];
}

/** In the suite's order. A group counts as a test when it gave a verdict of its own, or ended in an error. */
export function suiteTests(results: readonly ResultFacts[], tree: SuiteTree): TestFacts[] {
  const order = new Map(tree.all.map(({ id }, index) => [id, index]));
  const ordered = results
    .filter(({ result }) => result.test_id ?? result.result_message ?? result.result === 'error')
    .sort((a, b) => (order.get(a.id) ?? Infinity) - (order.get(b.id) ?? Infinity));
  const groups = new Map<string, TestFacts[]>();
  return ordered.map((facts) => {
    const groupId = facts.result.test_id ? (tree.lineage.above(facts.id).at(-1) ?? '') : `${facts.id} itself`;
    const group = groups.get(groupId) ?? [];
    const test = { ...facts, runnable: tree.byId(facts.id), group };
    groups.set(groupId, group);
    group.push(test);
    return test;
  });
}

export const hasPassed = ({ result }: ResultFacts): boolean => result.result === 'pass';
export const didNotPass = ({ result }: ResultFacts): boolean => result.result !== 'pass' && result.result !== 'omit';

export const blankInputsOf = ({ result }: ResultFacts): string[] =>
  (result.inputs ?? []).filter(({ value }) => isBlank(value)).map(({ name }) => name);

export const wasServed = ({ request }: Exchange): boolean => !hasFailed(request);

/** The test of its group that asks the server first, and whose resources the others mostly work on. */
export const firstSearchOfGroup = ({ group }: TestFacts): TestFacts | undefined =>
  group.find(({ exchanges }) => exchanges.length > 0);

/** The resource type that its group is about. */
export const groupTypeOf = (test: TestFacts): string | undefined =>
  firstSearchOfGroup(test)?.exchanges[0]?.resourceType;

export const byResourceType = (exchanges: readonly Exchange[]): Map<string, Exchange[]> =>
  groupBy(exchanges, ({ resourceType = '' }) => resourceType);
