// `expect: pass`, as two sides to compare.
import { family, isOptional, lineageOf, type Runnable, type SuiteTree } from '../inferno/tree.js';
import { byRunnable, isFine, runnableIdOf, type StoredResult } from '../inferno/types.js';
import { hasOwnVerdict } from './allow.js';

/** The result as it would be had it passed. */
export const asPassed = (result: StoredResult): StoredResult => ({
  ...result,
  result: 'pass',
  result_message: undefined,
  messages: result.messages?.filter(({ type }) => type !== 'error'),
});

/** The latest results, but with each failure that a later run replaced. One that is allowed hides none that is not. */
export function withReplacedFailures(
  latest: readonly StoredResult[],
  replaced: readonly StoredResult[],
  isAllowed: (result: StoredResult) => boolean,
): StoredResult[] {
  const counts = (result: StoredResult): boolean =>
    hasOwnVerdict(result) && !isFine(result.result) && !isAllowed(result);
  const failures = byRunnable(replaced.filter(counts));
  return latest.map((result) => (counts(result) ? result : (failures.get(runnableIdOf(result)) ?? result)));
}

/** The actual results, with a pass for each that had to have one. That includes tests that a run never got to. */
export function allPassing(
  actual: readonly StoredResult[],
  excused: ReadonlySet<string>,
  started: readonly Runnable[],
  tree?: SuiteTree,
): StoredResult[] {
  const markedOptional = actual.filter(({ optional }) => optional).map(runnableIdOf);
  const isRequired = (id: string): boolean =>
    !isOptional(tree?.byId(id)) && !markedOptional.some((optional) => lineageOf(tree).isUnder(id, optional));
  const mustPass = (result: StoredResult): boolean =>
    hasOwnVerdict(result) && isRequired(runnableIdOf(result)) && !excused.has(runnableIdOf(result));

  const ran = byRunnable(actual);
  const neverRan = started.flatMap(family).filter(({ kind, id }) => kind === 'test' && !ran.has(id) && isRequired(id));
  return [
    ...actual.map((result) => (!isFine(result.result) && mustPass(result) ? asPassed(result) : result)),
    ...neverRan.map(({ id }) => ({ test_id: id, result: 'pass' })),
  ];
}
