// What a session's `error` results mean: a fault in a test, or an outage.
import { allowedIn, hasOwnVerdict, isUnder } from '../comparer/allow.js';
import type { Session } from '../inferno/session.js';
import { label } from '../inferno/tree.js';
import { runnableIdOf, type Result, type StoredResult } from '../inferno/types.js';
import type { Script } from '../script/script.js';
import { error, type Problem } from '../support/problem.js';
import { clip, groupBy, plural } from '../support/values.js';
import { lineFinder } from './tests.js';

const MOST_ERRORS = 20;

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
  const own = errors.filter(hasOwnVerdict);
  const unexplained = errors.filter(
    (group) => !own.some((result) => isUnder(runnableIdOf(result), runnableIdOf(group))),
  );
  const { '': others = [], ...outages } = Object.fromEntries(groupBy([...own, ...unexplained], serviceDownIn));

  const allowed = new Set(allowedIn(others, session.spec.allowances, session.tree).flatMap((entry) => entry.results));
  const lineOf = lineFinder(script, session);
  const describe = (result: Result): Problem => {
    const id = runnableIdOf(result);
    const group = session.tree.byId(id)?.parent;
    return error(`${session.label(id)} ended in an error: ${clip(result.result_message ?? 'no message', 2000)}`, {
      line: lineOf(id),
      hint: group && `In ${label(group)}.`,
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
