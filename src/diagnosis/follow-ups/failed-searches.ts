// The searches that may have made a test fail, and how.
import type { Exchange } from '../evidence/exchange.js';
import { unmatchedParameterOf } from '../evidence/faulty-request.js';
import { isValidators } from '../evidence/issue.js';
import { missingElementsIn, saysNoneFound, searchedValueIn } from '../evidence/kit-messages.js';
import type { TestFacts } from '../evidence/suite-tests.js';

/** `unknown`: the search was served, and the test's message does not say what was wrong with the results. */
export type Symptom = 'refused' | 'none-found' | 'mismatch' | 'unknown';

export interface FailedSearch {
  readonly test: TestFacts;
  readonly exchange: Exchange;
  readonly symptom: Symptom;
}

/** A test that finds nothing may have tried many codes, for many patients. */
const MOST_OF_ONE_TEST = 4;

/** Each server has its own parameter for a page, and some put a page's URL under no resource type. */
export const isLaterPage = ({ parameters, resourceType, base }: Exchange): boolean =>
  parameters.some((name) => /offset|page|cursor|continuation|skip|^ct$/i.test(name)) &&
  (resourceType ?? base) !== undefined;

export function failedSearchesOf(test: TestFacts): FailedSearch[] {
  const { summary, errors, failedExchange: failed, result } = test;
  const searches = test.exchanges.filter((exchange) => exchange.interaction === 'search' && !isLaterPage(exchange));
  const having = (symptom: Symptom, exchanges: readonly Exchange[]): FailedSearch[] =>
    exchanges.slice(0, MOST_OF_ONE_TEST).map((exchange) => ({ test, exchange, symptom }));

  if (errors.some(isValidators) || missingElementsIn(summary)) return [];
  if (failed && !isLaterPage(failed)) return having('refused', searches.includes(failed) ? [failed] : []);
  if (searchedValueIn(summary) !== undefined) {
    const unmatched = searches.filter((exchange) => unmatchedParameterOf(test, exchange));
    return having('mismatch', (unmatched.length > 0 ? unmatched : searches).slice(-1));
  }
  if (result.result === 'skip') return having('none-found', saysNoneFound(summary) ? searches : []);
  return having(saysNoneFound(summary) ? 'none-found' : 'unknown', result.result === 'fail' ? searches.slice(-1) : []);
}
