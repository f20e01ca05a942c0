// A server may ignore a parameter that it does not know, and still answer 200: https://hl7.org/fhir/R4/search.html#errors
import { code } from '../causes/need.js';
import { unmatchedParameterOf } from '../evidence/faulty-request.js';
import { limitsToPatient } from '../follow-ups/follow-up.js';
import { describeSearch, differ, vary } from '../follow-ups/search-result.js';
import { filtersOf, pairOf, TOO_MANY, valueThatNothingHas, type Filter, type Rule, type Suspicion } from './rule.js';

function suspicionsOf({ index, name, value: given }: Filter): Suspicion[] {
  const value = valueThatNothingHas(given);
  const suspicionAbout = (subject: string, fault: string): Suspicion => ({
    subject,
    *prove(failed, test) {
      const control = failed.matches.size > 0 ? yield* vary(test, failed, { parameter: index, value }) : undefined;
      if (control?.matches.size !== failed.matches.size || differ(failed, control)) return undefined;
      return {
        fault,
        shownBy: `${describeSearch(failed)}; with ${code(`${name}=${value}`)} it finds the same`,
        wanted: 'The search finds only the resources that have the value.',
        ...pairOf(failed, control),
      };
    },
  });
  // A chain such as `location.address` is ignored when `address` is, and when the server follows no chain at all.
  const lastLink = name.split('.').at(-1) ?? name;
  const ofChains = suspicionAbout('chains', `Chained search parameters, such as ${code(name)}, are ignored`);
  return [
    suspicionAbout(lastLink, `The search parameter ${code(name)} is ignored`),
    ...(lastLink === name ? [] : [ofChains]),
  ];
}

export const ignoredParameter: Rule = {
  name: 'ignored-parameter',
  symptoms: TOO_MANY,
  suspect(exchange, test) {
    const unmatched = unmatchedParameterOf(test, exchange);
    return filtersOf(exchange)
      .filter(({ name }) => (unmatched ?? name) === name && !(limitsToPatient(name) && name !== '_id'))
      .flatMap(suspicionsOf);
  },
};
