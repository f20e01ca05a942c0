// The tests that did not pass because of the resources themselves: they are invalid, incomplete or not there.
import { byRunnable, type StoredResult } from '../../inferno/types.js';
import { groupBy } from '../../support/lists.js';
import { byText, listed, plural } from '../../support/text.js';
import { asText } from '../../support/values.js';
import { briefOf, elementOf, faultOf } from '../evidence/brief.js';
import { parseIssue, type Issue } from '../evidence/issue.js';
import { missingElementsIn, namesPatients, saysNoneFound, typeNotFoundIn } from '../evidence/kit-messages.js';
import { firstSearchOfGroup, groupTypeOf, type TestFacts } from '../evidence/suite-tests.js';
import { commonestOf, groupTitleOf, withArticle, type Need } from './need.js';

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
  const commonest = commonestOf([...errorsOf.values()].map((errors) => [...errors.keys()]));

  return (test) => {
    const errors = errorsOf.get(test) ?? new Map<string, Issue>();
    const fault = commonest([...errors.keys()]) ?? '';
    const error = errors.get(fault);
    if (!error) return undefined;
    const title = (alike: readonly TestFacts[]): string => {
      const { type, steps } = elementOf(error);
      const types = new Set(alike.map((other) => elementOf(errorsOf.get(other)?.get(fault) ?? error).type));
      const element =
        types.size === 1
          ? [type, ...steps].join('.')
          : `${steps.join('.') || 'the resource'} in ${listed([...types], 4)}`;
      const others = new Set(alike.flatMap((other) => [...(errorsOf.get(other)?.keys() ?? [])])).size - 1;
      const words = briefOf(error).replace(`${element}: `, '');
      return `Correct ${element}: ${words}${others > 0 ? ` (and ${plural(others, 'other error')})` : ''}`;
    };
    return { key: `invalid ${fault}`, kind: 'defect', title };
  };
}

export function missingElementsNeedOf({ summary }: TestFacts): Need | undefined {
  const elements = missingElementsIn(summary);
  const title = (tests: readonly TestFacts[]): string =>
    `Fill in the missing must-support elements of ${plural(tests.length, 'profile')}`;
  return elements && { key: 'must-support', kind: 'data', title, elements };
}

/** For a group whose first search finds nothing, or that has nothing to ask about. */
export function missingResourcesNeedOf(test: TestFacts): Need | undefined {
  const firstSearch = firstSearchOfGroup(test);
  const type = typeNotFoundIn(test.summary) ?? groupTypeOf(test);
  const isFirstToLook = test.exchanges.length === 0 || firstSearch === test;
  if (!type || !saysNoneFound(test.summary) || !isFirstToLook) return undefined;

  const title = (tests: readonly TestFacts[]): string => {
    const profiles = tests.map((other) => groupTitleOf(other).replace(type, '').trim()).filter(Boolean);
    const patients = tests.flatMap(({ result }) => result.inputs ?? []).find(({ name }) => namesPatients(name));
    const orElse = patients ? `. If other patients have one, add them to ${patients.name}` : '';
    return `Add ${withArticle(type)}${profiles.length > 0 ? ` for ${listed(profiles)}` : ''}: the tests found none${orElse}`;
  };
  return { key: `absent ${type}`, kind: 'data', title };
}
