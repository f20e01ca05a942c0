// What a report says of a session's own tests, whatever its baseline.
import type { Session } from '../inferno/session.js';
import { ancestors, namesOf, type SuiteTree } from '../inferno/tree.js';
import { runnableIdOf, type RequestSummary, type Result } from '../inferno/types.js';
import type { Script } from '../script/script.js';
import { error, type Problem } from '../support/problem.js';
import { clip, groupBy } from '../support/values.js';
import type { FailingTest } from './report.js';

const MOST_REQUESTS = 50;
const MOST_ERRORS = 20;

export function countsOf(results: readonly Result[]): Record<string, number> {
  const tests = results.filter((result) => result.test_id);
  return Object.fromEntries(
    [...groupBy(tests, ({ result }) => result)].map(([status, alike]) => [status, alike.length]),
  );
}

const requestLine = ({ direction, verb, url, status }: RequestSummary): string =>
  clip([direction, verb?.toUpperCase(), status, url].join(' '), 1000);

export function failingTests(results: readonly Result[], tree: SuiteTree): FailingTest[] {
  const failing = results.filter(({ test_id: test, result }) => test && result !== 'pass' && result !== 'omit');
  return failing.map(({ result, result_message: message, requests, ...ref }) => ({
    ...namesOf(runnableIdOf(ref), tree),
    result,
    message: message ? clip(message, 2000) : undefined,
    requests: (requests ?? []).slice(0, MOST_REQUESTS).map(requestLine),
    requestCount: requests?.length ?? 0,
  }));
}

/** Gives the line of the step that ran a runnable. */
export function lineFinder({ steps }: Script, { name, tree }: Session): (id: string) => number | undefined {
  const lines = new Map<string | undefined, number | undefined>();
  for (const { action } of steps) {
    if (action.kind !== 'start_run' || (action.session?.text ?? name) !== name) continue;
    lines.set(tree.matching(action.runnable.text)[0]?.id, action.runnable.at.line);
  }
  return (id) => {
    const runnable = tree.byId(id);
    const innermostFirst = runnable ? [runnable, ...ancestors(runnable)] : [];
    return innermostFirst.map((member) => lines.get(member.id)).find(Boolean);
  };
}

/** A problem for each `error` result, but for groups that only pass one on. */
export function errorResults(results: readonly Result[], session: Session, script: Script): Problem[] {
  const errors = results.filter(({ result }) => result === 'error');
  if (errors.length === 0) return [];
  const own = errors.filter((result) => result.test_id ?? result.result_message);
  const lineOf = lineFinder(script, session);
  return (own.length > 0 ? own : errors).slice(0, MOST_ERRORS).map((result) => {
    const id = runnableIdOf(result);
    const words = clip(result.result_message ?? 'no message', 2000);
    return error(`${session.label(id)} ended in an error: ${words}`, { line: lineOf(id) });
  });
}
