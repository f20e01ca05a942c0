// What a report says of a session's own tests, whatever its baseline.
import { allowedIn, isUnder, type Allowed } from '../comparer/allow.js';
import { byRunnable } from '../comparer/compare.js';
import type { Session } from '../inferno/session.js';
import { ancestors, namesOf, type SuiteTree } from '../inferno/tree.js';
import { runnableIdOf, type RequestSummary, type Result, type StoredResult } from '../inferno/types.js';
import type { Script } from '../script/script.js';
import { error, warning, type Problem } from '../support/problem.js';
import { clip, groupBy, plural } from '../support/values.js';
import type { AllowedTests, FailingTest, ListedResult, Score } from './report.js';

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

/** Inferno's words when it cannot reach, or understand, its validator or FHIRPath service. */
const OUTAGE =
  /(?:to|from) (validator|evaluator|FHIRPath service) at |Error occurred in the (validator|FHIRPath service)\.|(Validator) response was an unexpected|(FHIRPath service) call failed/;

const serviceDownIn = ({ result_message: message }: StoredResult): string => {
  const [words] = OUTAGE.exec(message ?? '') ?? [];
  return words ? (/validator/i.test(words) ? 'validator' : 'FHIRPath service') : '';
};

function outage(service: string, results: readonly Result[]): Problem {
  const [words] = (results[0]?.result_message ?? '').replace(/^Error: /, '').split('\n');
  const [variable, log] =
    service === 'validator' ? ['FHIR_RESOURCE_VALIDATOR_URL', 'validator'] : ['FHIRPATH_URL', 'fhirpath'];
  const hint = [
    `This says nothing about your server. Inferno said: ${clip(words ?? '', 300)}`,
    `Check that it is up and has memory, and that ${variable} names it. With kit, read logs/${log}.log. Then run again.`,
  ].join('\n');
  return error(`the ${service} is down or failing, so ${plural(results.length, 'test')} could not be judged`, {
    hint,
    cause: 'validator',
  });
}

/** A problem for each `error` result that is not allowed, but for groups that only pass one on. An outage is one. */
export function errorResults(results: readonly Result[], session: Session, script: Script): Problem[] {
  const errors = results.filter(({ result }) => result === 'error');
  const own = errors.filter((result) => result.test_id ?? result.result_message);
  const unexplained = errors.filter(
    (group) => !own.some((result) => isUnder(runnableIdOf(result), runnableIdOf(group))),
  );
  const { '': others = [], ...outages } = Object.fromEntries(groupBy([...own, ...unexplained], serviceDownIn));

  const allowed = new Set(allowedIn(others, session.spec.allowances, session.tree).flatMap((entry) => entry.results));
  const lineOf = lineFinder(script, session);
  const describe = (result: Result): Problem => {
    const id = runnableIdOf(result);
    return error(`${session.label(id)} ended in an error: ${clip(result.result_message ?? 'no message', 2000)}`, {
      line: lineOf(id),
    });
  };
  return [
    ...Object.entries(outages).map(([service, hit]) => outage(service, hit)),
    ...others
      .filter((result) => !allowed.has(result))
      .slice(0, MOST_ERRORS)
      .map(describe),
  ];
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

export const unneededAllowances = (allowed: readonly Allowed[]): Problem[] =>
  allowed
    .filter(({ results }) => results.length === 0)
    .map(({ allowance: { at, results } }) =>
      warning(`this allow entry was not needed: none of its tests ended as ${results.join(' or ')}`, {
        ...at,
        hint: 'If that lasts, remove it.',
      }),
    );

/** In the suite's order. */
export function resultList(results: readonly Result[], tree: SuiteTree): ListedResult[] {
  const byId = byRunnable(results);
  return tree.all.flatMap(({ id, optional, kind }) => {
    const result = byId.get(id)?.result;
    return result ? { ...namesOf(id, tree), result, optional, isGroup: kind === 'test' ? undefined : true } : [];
  });
}

/** An omitted test does not apply, so it is not counted. A test in an optional group is optional. */
export function scoreOf(results: readonly StoredResult[], tree: SuiteTree): Score {
  const isOptional = (result: StoredResult): boolean => {
    const test = tree.byId(runnableIdOf(result));
    return test !== undefined && [test, ...ancestors(test)].some(({ optional }) => optional);
  };
  const tests = results.filter(({ test_id: test, result }) => test && result !== 'omit');
  const tally = (some: StoredResult[]) => ({
    passed: some.filter(({ result }) => result === 'pass').length,
    total: some.length,
  });
  return { required: tally(tests.filter((test) => !isOptional(test))), optional: tally(tests.filter(isOptional)) };
}
