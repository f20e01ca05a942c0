// All the follow-up requests of one session, the most needed first.
import type { Need } from '../causes/need.js';
import { explainSkippedRefreshes } from '../causes/oauth-needs.js';
import type { Evidence } from '../evidence/evidence.js';
import { didNotPass, type TestFacts } from '../evidence/suite-tests.js';
import { recheckRefusals, type Rechecks } from '../outages/rechecks.js';
import { serverOutageIn } from '../outages/server-outage.js';
import { proveAbsentTypes } from '../proofs/absent-type.js';
import { explainMissingData } from '../proofs/missing-data.js';
import { proveCauses } from '../proofs/prove.js';
import { explainErrors } from '../proofs/unreadable-value.js';
import type { Inquiry } from './follow-up.js';

/** What the server's replies showed. */
export interface Answers {
  readonly rechecks: Rechecks;
  /** For the tests whose cause they show. */
  readonly needs: ReadonlyMap<TestFacts, Need>;
}

export const NO_ANSWERS: Answers = { rechecks: new Map(), needs: new Map() };

export function* inquire(evidence: Evidence): Inquiry<Answers> {
  const rechecks = yield* recheckRefusals(evidence);
  if (serverOutageIn(evidence, rechecks)?.isConfirmed) return { ...NO_ANSWERS, rechecks };

  const { tests, links } = evidence;
  const needs = new Map<TestFacts, Need>();
  const failing = tests.filter(didNotPass);
  const unexplained = (): TestFacts[] => failing.filter((test) => !needs.has(test) && !links.sourceOf(test));
  const steps = [
    () => proveAbsentTypes(tests, unexplained(), rechecks),
    () => proveCauses(tests, unexplained()),
    () => explainMissingData(unexplained()),
    () => explainErrors(unexplained()),
    () => explainSkippedRefreshes(tests, unexplained()),
  ];
  for (const step of steps) for (const [test, need] of yield* step()) needs.set(test, need);
  return { rechecks, needs };
}
