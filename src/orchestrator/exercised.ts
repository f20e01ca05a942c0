// Tests share what they find for one run, unseen. So a test or group that runs alone may have nothing to work on.
import { family, type Runnable } from '../inferno/tree.js';
import type { Result } from '../inferno/types.js';

const hasRequests = ({ id, requests }: Result): boolean =>
  (requests ?? []).some((request) => (request.result_id ?? id) === id);

/**
 * Whether a runnable that ran without the tests before it tested the server. It did not if it made no request, if its first test
 * gave up without one, or if a test that was `chosen` by name did so and no failure before it says why.
 */
export function wasExercised(runnable: Runnable, results: readonly Result[], chosen: ReadonlySet<Runnable>): boolean {
  const byId = new Map(results.map((result) => [result.test_id, result]));
  const ran = family(runnable).flatMap((test) => {
    const result = byId.get(test.id);
    return result && result.result !== 'omit' ? { test, result, asked: hasRequests(result) } : [];
  });
  const firstFailure = ran.findIndex(({ result, asked }) => asked && ['fail', 'error'].includes(result.result));
  const isIdle = ran
    .slice(0, firstFailure < 0 ? undefined : firstFailure)
    .some(({ test, result, asked }, index) => !asked && result.result !== 'pass' && (index === 0 || chosen.has(test)));
  return ran.length === 0 || (!isIdle && ran.some(({ asked }) => asked));
}
