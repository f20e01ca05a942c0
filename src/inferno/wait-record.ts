import { ancestors, type Runnable } from './tree.js';
import { byCreation, runnableIdOf, type Result } from './types.js';

/** `unsure`: another write may come, or not, depending on a group's `run` block, which the API does not show. */
export type WaitRecord = 'complete' | 'unsure' | 'incomplete';

/** Inferno rolls a group up once all its required children have results. */
export const isDue = (group: Runnable, hasResult: (id: string) => boolean): boolean =>
  group.children.every((child) => child.optional || hasResult(child.id));

/**
 * Whether the worker has written all that follows a wait. A run turns `waiting` with the test's result; the worker
 * then writes each group up to the run's runnable, and after each, rolls up any parent that is due and whose status
 * changes. A resumed run races those writes, and a late one overwrites the final result.
 */
export function waitRecord(
  runnable: Runnable,
  wait: Result,
  results: Result[],
  earlier: ReadonlySet<string>,
): WaitRecord {
  const written = new Set(results.map(runnableIdOf));
  const hasResult = (id: string): boolean => written.has(id) || earlier.has(id);
  const history = ({ id }: Runnable): Result[] =>
    results.filter((result) => runnableIdOf(result) === id).sort(byCreation);
  // Before 1.4.2 times are whole seconds, so a tie may be a write that followed the wait before this one.
  const isCoarse = !wait.created_at.includes('.');
  const isTied = (result: Result | undefined): boolean => result !== undefined && byCreation(result, wait) === 0;
  const follows = (result: Result | undefined): boolean =>
    result !== undefined && (byCreation(result, wait) > 0 || (isTied(result) && !isCoarse));

  if (runnable.kind !== 'test') {
    const [last, previous] = history(runnable).reverse();
    if (!last || !follows(last)) return isTied(last) ? 'unsure' : 'incomplete';
    // A roll-up may precede the runnable's own write. It has no inputs, and never repeats the status before it.
    const isParent = runnable.children.some(({ id }) => id === wait.test_id);
    const isOwn =
      isParent || !isDue(runnable, hasResult) || Boolean(last.inputs?.length) || last.result === previous?.result;
    if (!isOwn) return 'unsure';
  }
  for (const group of ancestors(runnable)) {
    if (!isDue(group, hasResult)) break;
    const last = history(group).at(-1);
    if (follows(last)) continue;
    return last?.result === 'wait' ? 'complete' : 'unsure';
  }
  return 'complete';
}
