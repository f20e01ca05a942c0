// The tests that did not pass because of the resources themselves: they are invalid, incomplete or not there.
import { byRunnable, type StoredResult } from '../../inferno/types.js';
import { groupBy } from '../../support/lists.js';
import { byText, listed, plural } from '../../support/text.js';
import { asText } from '../../support/values.js';
import { briefOf, elementOf, faultOf } from '../evidence/brief.js';
import { constraintOf, parseIssue, type Issue } from '../evidence/issue.js';
import { missingElementsIn, saysNoneFound, typeNotFoundIn } from '../evidence/kit-messages.js';
import { groupTypeOf, type TestFacts } from '../evidence/suite-tests.js';
import { code, commonestOf, groupTitleOf, type Need } from './need.js';

function faultsIn(result: StoredResult | undefined): Set<string> {
  const errors = (result?.messages ?? []).filter(({ type }) => type === 'error');
  return new Set(errors.map(({ message }) => faultOf(parseIssue(asText(message)))));
}

/**
 * A test with several errors stands under one that its `baseline` lacks, if it has any, and of those under the one that
 * most tests have, and that it has most often.
 */
export function invalidNeeds(
  tests: readonly TestFacts[],
  baseline: readonly StoredResult[],
): (test: TestFacts) => Need | undefined {
  const before = byRunnable(baseline);
  const errorsByFault = (test: TestFacts): Map<string, Issue> => {
    const located = test.errors.filter(({ location }) => location).map((error) => [faultOf(error), error] as const);
    const known = faultsIn(located.length > 0 ? before.get(test.id) : undefined);
    const news = located.filter(([fault]) => !known.has(fault));
    const keyed = news.length > 0 ? news : located;
    const counts = groupBy(keyed, ([fault]) => fault);
    const countOf = (fault: string): number => counts.get(fault)?.length ?? 0;
    return new Map(keyed.sort(([a], [b]) => countOf(b) - countOf(a) || byText(a, b)));
  };
  const errorsOf = new Map(tests.map((test) => [test, errorsByFault(test)]));
  const errorsWith = groupBy(
    [...errorsOf.values()].flatMap((errors) => [...errors]),
    ([fault]) => fault,
  );
  /** The resource type, if only one has the fault. */
  const typesWith = (fault: string): string[] => {
    const types = new Set(errorsWith.get(fault)?.map(([, error]) => elementOf(error).type));
    return types.size === 1 ? [...types] : [];
  };
  const commonest = commonestOf([...errorsOf.values()].map((errors) => [...errors.keys()]));

  return (test) => {
    const errors = errorsOf.get(test) ?? new Map<string, Issue>();
    const fault = commonest([...errors.keys()]) ?? '';
    const error = errors.get(fault);
    if (!error) return undefined;
    const title = (alike: readonly TestFacts[]): string => {
      const { type, steps } = elementOf(error);
      const types = new Set(alike.map((other) => elementOf(errorsOf.get(other)?.get(fault) ?? error).type));
      const element = types.size === 1 ? [type, ...steps].join('.') : steps.join('.') || 'Resource';
      const place = types.size === 1 ? '' : ` in ${listed([...types], 4)}`;
      const others = new Set(alike.flatMap((other) => [...(errorsOf.get(other)?.keys() ?? [])])).size - 1;
      const words = briefOf(error).replace(`${element}: `, '');
      return `${code(element)} is invalid${place}: ${words}${others > 0 ? ` (and ${plural(others, 'other error')})` : ''}`;
    };
    const element = [...typesWith(fault), ...elementOf(error).steps, constraintOf(error) ?? []].flat().join('.');
    return { id: `invalid-${element}`, variant: fault, kind: 'defect', title };
  };
}

export function missingElementsNeedOf({ summary }: TestFacts): Need | undefined {
  const elements = missingElementsIn(summary);
  const title = (tests: readonly TestFacts[]): string =>
    `For ${plural(tests.length, 'profile')}, some must-support elements are in none of the resources`;
  return elements && { id: 'must-support', kind: 'data', title, elements };
}

/** For a test that found nothing, where no follow-up request showed why. */
export function nothingFoundNeedOf(test: TestFacts): Need | undefined {
  const type = typeNotFoundIn(test.summary) ?? groupTypeOf(test);
  if (!type || test.result.result !== 'skip' || !saysNoneFound(test.summary)) return undefined;
  const title = (tests: readonly TestFacts[]): string => {
    const request = tests[0]?.exchanges[0]?.shown;
    const places = tests.length > 3 ? `${tests.length} groups` : listed(tests.map(groupTitleOf));
    return `The tests of ${places} found no ${type}${request ? `, as with ${code(request)}` : ''}`;
  };
  return { id: `none-found-${type}`, kind: 'unknown', title };
}
