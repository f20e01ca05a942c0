// What a report says of a session's own tests, whatever its baseline.
import type { Allowed } from '../comparer/allow.js';
import type { Session } from '../inferno/session.js';
import { ancestors, isOptional, namesOf, type Runnable, type SuiteTree } from '../inferno/tree.js';
import { byRunnable, runnableIdOf, type RequestSummary, type Result, type StoredResult } from '../inferno/types.js';
import { runStartedIn, type Script } from '../script/script.js';
import { countBy } from '../support/lists.js';
import { warning, type Problem } from '../support/problem.js';
import { clip, listed } from '../support/text.js';
import type { AllowedTests, FailingTest, ListedResult, Score, SessionReport } from './report.js';
import type { PartialRunFacts } from './runs-alone.js';

const MOST_REQUESTS = 50;

export function countsOf(results: readonly Result[]): Record<string, number> {
  const tests = results.filter((result) => result.test_id);
  return Object.fromEntries(countBy(tests, ({ result }) => result));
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

/** An omitted test does not apply, so it is not listed. */
export function chosenTests(
  chosen: readonly Runnable[],
  results: readonly Result[],
  baseline: readonly StoredResult[],
): SessionReport['chosen'] {
  const [now, before] = [byRunnable(results), byRunnable(baseline)];
  return chosen.flatMap(({ id, shortId = id }) => {
    const result = now.get(id)?.result;
    return result && result !== 'omit' ? { test: shortId, result, expected: before.get(id)?.result } : [];
  });
}

/** Gives the line of the step that ran a runnable. */
export function lineFinder({ steps }: Script, { name, tree }: Session): (id: string) => number | undefined {
  const lines = new Map<string | undefined, number | undefined>();
  for (const { runnable } of steps.flatMap((step) => runStartedIn(name, step) ?? []))
    lines.set(tree.matching(runnable.text)[0]?.id, runnable.at.line);
  return (id) => {
    const runnable = tree.byId(id);
    const innermostFirst = runnable ? [runnable, ...ancestors(runnable)] : [];
    return innermostFirst.map((member) => lines.get(member.id)).find(Boolean);
  };
}

export function allowedTests(allowed: readonly Allowed[], tree: SuiteTree): AllowedTests[] | undefined {
  const used = allowed.filter(({ results }) => results.length > 0);
  const describe = ({ allowance: { reason, until, at }, results }: Allowed): AllowedTests => ({
    reason,
    until,
    line: at.line,
    tests: results.map((result) => ({ ...namesOf(runnableIdOf(result), tree), result: result.result })),
  });
  return used.length > 0 ? used.map(describe) : undefined;
}

function unneeded({ allowance: { at, tests, results: statuses }, results, fixed }: Allowed): Problem[] {
  if (fixed.length > 0) {
    const remedy = fixed.length === tests.length ? 'Delete the entry.' : 'Delete them from the entry.';
    const hint = `${remedy} To let a passing test fail for a time, add pass to its results, and give it an until.`;
    return [
      warning(`this allow entry no longer applies to ${listed(fixed)}, which the baseline has passing`, {
        ...at,
        hint,
      }),
    ];
  }
  const message = `this allow entry was not needed: none of its tests ended as ${statuses.join(' or ')}`;
  return results.length === 0 ? [warning(message, { ...at, hint: 'If that lasts, remove it.' })] : [];
}

export const unneededAllowances = (allowed: readonly Allowed[]): Problem[] => allowed.flatMap(unneeded);

/** How many required tests pass in the baseline, and do not now. */
export function countLostPasses(
  baseline: readonly StoredResult[],
  results: readonly Result[],
  tree: SuiteTree,
): number {
  const now = byRunnable(results);
  const passed = baseline.flatMap(({ test_id: id, result }) => (id && result === 'pass' ? id : []));
  return passed.filter((id) => !isOptional(tree.byId(id)) && now.get(id)?.result !== 'pass').length;
}

/** In the suite's order. */
export function resultList(
  results: readonly Result[],
  tree: SuiteTree,
  partialRuns: ReadonlyMap<string, PartialRunFacts>,
): ListedResult[] {
  const byId = byRunnable(results);
  return tree.all.flatMap(({ id, optional, kind, parent, requirementIds: requirements }) => {
    const result = byId.get(id)?.result;
    if (!result) return [];
    const parentId = parent && !id.startsWith(`${parent.id}-`) ? parent.id : undefined;
    return {
      ...namesOf(id, tree),
      result,
      optional,
      isGroup: kind === 'test' ? undefined : true,
      parentId,
      requirements,
      ...partialRuns.get(id),
    };
  });
}

/** An omitted test does not apply, so it is not counted. A test in an optional group is optional. */
export function scoreOf(results: readonly StoredResult[], tree: SuiteTree): Score {
  const isRequired = (result: StoredResult): boolean => !isOptional(tree.byId(runnableIdOf(result)));
  const tests = results.filter(({ test_id: test, result }) => test && result !== 'omit');
  const tally = (some: StoredResult[]) => ({
    passed: some.filter(({ result }) => result === 'pass').length,
    total: some.length,
  });
  return { required: tally(tests.filter(isRequired)), optional: tally(tests.filter((test) => !isRequired(test))) };
}
