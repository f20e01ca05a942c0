// The one place that decides whether a test's result says anything about the server, and if not, whose fault that is.
import { Allowances } from '../../comparer/allow.js';
import { connectionFailureIn } from '../../diagnosis/evidence/connection.js';
import { serviceFailureIn, terminologyFailureIn } from '../../diagnosis/evidence/services.js';
import { hasValidated, withoutGuide } from '../../diagnosis/outages/missing-guide.js';
import { serverOutageIn } from '../../diagnosis/outages/server-outage.js';
import type { Session } from '../../inferno/session.js';
import { byCreation, runnableIdOf, type Result } from '../../inferno/types.js';
import type { SessionResults } from '../../orchestrator/execution.js';
import { groupBy } from '../../support/lists.js';
import { error, type Outage, type Problem } from '../../support/problem.js';
import { allowEntry } from '../allow-entry.js';
import type { ExaminedSession } from '../examined.js';
import type { Policy } from '../outcome.js';
import { describeErrors, errorResults, type Circumstances } from './errors.js';
import { describeServerOutage, type Audience, type Words } from './server-words.js';
import { describeMissingGuide, describeServiceOutage, describeTerminologyOutage } from './service-words.js';

/** An outage, and the tests that it left unjudged. */
export interface Unjudged {
  readonly cause: Outage;
  readonly problem: Problem;
  readonly ids: ReadonlySet<string>;
  /** The server served other requests, and could not be asked whether it always answers these so. */
  readonly mayBeUsual: boolean;
  /** Some of the tests ended in `error` for want of a reply. */
  readonly hasErrors: boolean;
}

export interface Diagnosis {
  /** Those that the script does not account for. */
  readonly outages: readonly Unjudged[];
  /** The `error` results that keep the session from being compared. */
  readonly errors: readonly Problem[];
}

interface SuspectedOutage extends Pick<Unjudged, 'cause' | 'mayBeUsual'> {
  readonly tests: readonly Result[];
  readonly servedOthers: boolean;
  /** It may be the way that things are, so `allow` is worth offering. */
  readonly mayLast: boolean;
  readonly describe: (tests: readonly Result[]) => Words;
}

/** An entry for more tests than this would only hide a true outage. */
const MOST_TO_ALLOW = 50;

const REASONS: Record<Outage, string> = {
  server: 'The server turns these requests away.',
  validator: 'The validator fails on these resources.',
  terminology: 'The terminology server fails on these codes.',
  inferno: 'Inferno fails on these tests.',
};

export const wereLost = ({ session, results }: SessionResults): boolean =>
  results?.length === 0 && session.watcher.state.run !== undefined;

function ofServer({ evidence, answers, selection }: ExaminedSession, audience: Audience): SuspectedOutage[] {
  const outage = serverOutageIn(evidence, answers.rechecks);
  if (!outage) return [];
  const { calls, isConfirmed, servedOthers, hasEnded } = outage;
  const describe = (tests: readonly Result[]): Words =>
    describeServerOutage({ ...outage, calls: calls.filter(({ test }) => tests.includes(test.result)) }, audience);
  const tests = [...new Set(calls.map(({ test }) => test.result))];
  // A partial run may have only the tests that the server always refuses.
  const mayBeUsual = !isConfirmed && (servedOthers || selection !== undefined);
  // A token that expires needs a new token, not an allow entry.
  const endsUnauthorized = !hasEnded && calls.at(-1)?.exchange?.request.status === 401;
  return [{ cause: 'server', tests, servedOthers, mayBeUsual, mayLast: !isConfirmed && !endsUnauthorized, describe }];
}

/** A lone test may be the only one that asks the validator. */
function validatedOthers(tests: readonly Result[], results: readonly Result[], { tree }: Session): boolean {
  const isLone = tests.length === 1 && !tests.some((test) => serviceFailureIn(test)?.wasUnreachable);
  return isLone || results.some((result) => hasValidated(result, tree) && !tests.includes(result));
}

const gotNoReply = ({ result, result_message: message }: Result): boolean =>
  result === 'error' && connectionFailureIn(message ?? '') !== undefined;

/** Whether a test that ends in `error` goes into the baseline, like one that fails. */
const keepsErrors = ({ failOn, isKitRepository, keepsRubyVerdicts }: Policy): boolean =>
  failOn === 'regression' && !isKitRepository && !keepsRubyVerdicts;

export function diagnose(examined: ExaminedSession, circumstances: Circumstances): Diagnosis {
  const { script, baseline, policy } = circumstances;
  const { session, redactedReplaced: replaced } = examined;
  const results = examined.redacted?.toSorted(byCreation) ?? [];
  const { versions, keepsRubyVerdicts, meantToFail } = policy;
  const audience: Audience = { nameOf: (test) => session.label(runnableIdOf(test)), versions };
  const errors = errorResults([...results, ...replaced], session.tree);
  const ofService = (cause: Outage, tests: Result[], describe: typeof describeServiceOutage): SuspectedOutage => ({
    cause,
    tests,
    mayBeUsual: false,
    mayLast: true,
    servedOthers: validatedOthers(tests, results, session),
    describe: (some) => describe(some, audience),
  });
  const byService = groupBy(errors.filter(serviceFailureIn), (result) => serviceFailureIn(result)?.service ?? '');
  // The Ruby CLI notices only a validator that gives no result.
  const toInspect = keepsRubyVerdicts ? [] : results;
  const unchecked = withoutGuide(toInspect, session.tree);
  const serverMayFail = meantToFail || session.spec.serverMayFail || keepsRubyVerdicts;
  const suspected = [
    ...(serverMayFail ? [] : ofServer(examined, audience)),
    ...[...byService.values()].map((tests) => ofService('validator', tests, describeServiceOutage)),
    ofService('validator', [...unchecked.keys()], (tests) => describeMissingGuide(tests, unchecked, audience)),
    ofService('terminology', toInspect.filter(terminologyFailureIn), describeTerminologyOutage),
  ];

  const allowed = new Allowances(session.spec.allowances, baseline, session.tree).excused([...results, ...replaced]);
  const outages = suspected.flatMap(({ cause, tests, servedOthers, mayBeUsual, mayLast, describe }): Unjudged[] => {
    const open = tests.filter((test) => !servedOthers || !allowed.has(test));
    if (open.length === 0) return [];
    const { message, hint } = describe(open);
    const isFew = servedOthers && mayLast && open.length <= MOST_TO_ALLOW;
    const wayOut = isFew
      ? `If it lasts, ${allowEntry(open, { reason: REASONS[cause], isTemporary: true }, script, session).join('\n')}`
      : [];
    const problem = error(message, { hint: hint.concat(wayOut).join('\n'), cause });
    return [
      {
        cause,
        problem,
        ids: new Set(open.map(runnableIdOf)),
        mayBeUsual,
        hasErrors: open.some((test) => gotNoReply(test) && !allowed.has(test)),
      },
    ];
  });
  const inOutage = new Set(outages.flatMap(({ ids }) => [...ids]));
  // Where the server served nothing, every error follows from that.
  const isServerAbsent = suspected.some(({ cause, servedOthers }) => cause === 'server' && !servedOthers);
  const isFromOutage = (result: Result): boolean =>
    policy.isKitRepository
      ? inOutage.has(runnableIdOf(result)) && gotNoReply(result)
      : isServerAbsent || inOutage.has(runnableIdOf(result));
  const unexplained = errors.filter(
    (result) => !keepsErrors(policy) && !allowed.has(result) && !serviceFailureIn(result) && !isFromOutage(result),
  );
  return { outages, errors: describeErrors(unexplained, session, circumstances) };
}
