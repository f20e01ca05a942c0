// The one place that decides whether a test's result says anything about the server, and if not, whose fault that is.
import { Allowances } from '../../comparer/allow.js';
import type { Cause } from '../../diagnosis/causes/causes.js';
import { hasValidated, withoutGuide } from '../../diagnosis/causes/missing-guide.js';
import { serverOutageIn } from '../../diagnosis/causes/server-outage.js';
import type { Evidence } from '../../diagnosis/evidence/evidence.js';
import { serviceFailureIn, terminologyFailureIn } from '../../diagnosis/evidence/services.js';
import type { Session } from '../../inferno/session.js';
import { byCreation, runnableIdOf, type Result, type StoredResult } from '../../inferno/types.js';
import type { Versions } from '../../inferno/versions.js';
import type { SessionResults } from '../../orchestrator/execution.js';
import type { Script } from '../../script/script.js';
import { groupBy } from '../../support/lists.js';
import { error, type Outage, type Problem } from '../../support/problem.js';
import { allowEntry } from '../allow-entry.js';
import type { Policy } from '../outcome.js';
import { describeErrors, errorResults } from './errors.js';
import { describeServerOutage, type Audience, type Words } from './server-words.js';
import { describeMissingGuide, describeServiceOutage, describeTerminologyOutage } from './service-words.js';

/** An outage, and the tests that it left unjudged. */
export interface Unjudged {
  readonly cause: Outage;
  readonly problem: Problem;
  readonly ids: ReadonlySet<string>;
  /** Without it, the fault may be one endpoint's own. */
  readonly isCertain: boolean;
  readonly servedOthers: boolean;
  /** The server went on to serve other requests, so this may be how it always answers these. */
  readonly mayBeUsual?: boolean;
}

export interface Diagnosis {
  /** Those that the script does not account for. */
  readonly outages: readonly Unjudged[];
  /** The `error` results that neither `allow` nor an outage accounts for. */
  readonly errors: readonly Problem[];
}

export interface Circumstances {
  readonly script: Script;
  readonly baseline: readonly StoredResult[];
  readonly evidence: Evidence;
  readonly causes: readonly Cause[];
  readonly versions?: Versions;
  readonly kitFrameOf?: Policy['kitFrameOf'];
  /** The outages to look for, besides a validator that gives no result, which is always a fault. */
  readonly suspects: Record<'server' | 'terminology' | 'guide', boolean>;
}

interface SuspectedOutage extends Pick<Unjudged, 'cause' | 'isCertain' | 'servedOthers' | 'mayBeUsual'> {
  readonly tests: readonly Result[];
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

function ofServer({ tree }: Session, evidence: Evidence, audience: Audience): SuspectedOutage[] {
  const outage = serverOutageIn(evidence, tree.lineage);
  if (!outage) return [];
  const { calls, isCertain, servedOthers, mayBeUsual, hasEnded } = outage;
  const describe = (tests: readonly Result[]): Words =>
    describeServerOutage({ ...outage, calls: calls.filter(({ test }) => tests.includes(test.result)) }, audience);
  const tests = [...new Set(calls.map(({ test }) => test.result))];
  const mayLast = hasEnded || !isCertain;
  return [{ cause: 'server', tests, isCertain, servedOthers, mayBeUsual, mayLast, describe }];
}

/** A lone test may be the only one that asks the validator. */
function validatedOthers(tests: readonly Result[], results: readonly Result[], { tree }: Session): boolean {
  const isLone = tests.length === 1 && !tests.some((test) => serviceFailureIn(test)?.wasUnreachable);
  return isLone || results.some((result) => hasValidated(result, tree) && !tests.includes(result));
}

export function diagnose(sessionResults: SessionResults, circumstances: Circumstances): Diagnosis {
  const { script, baseline, evidence, suspects, versions } = circumstances;
  const { session, replaced = [] } = sessionResults;
  const results = sessionResults.results?.toSorted(byCreation) ?? [];
  const audience: Audience = {
    nameOf: (test) => session.label(runnableIdOf(test)),

    versions,
  };
  const errors = errorResults([...results, ...replaced], session.tree);
  const ofService = (cause: Outage, tests: Result[], describe: typeof describeServiceOutage): SuspectedOutage => ({
    ...{ cause, tests, isCertain: true, mayLast: true, servedOthers: validatedOthers(tests, results, session) },
    describe: (some) => describe(some, audience),
  });
  const byService = groupBy(errors.filter(serviceFailureIn), (result) => serviceFailureIn(result)?.service ?? '');
  const unchecked = withoutGuide(suspects.guide ? results : [], session.tree);
  const suspected = [
    ...(suspects.server ? ofServer(session, evidence, audience) : []),
    ...[...byService.values()].map((tests) => ofService('validator', tests, describeServiceOutage)),
    ofService('validator', [...unchecked.keys()], (tests) => describeMissingGuide(tests, unchecked, audience)),
    ofService(
      'terminology',
      suspects.terminology ? results.filter(terminologyFailureIn) : [],
      describeTerminologyOutage,
    ),
  ];

  const allowed = new Allowances(session.spec.allowances, baseline, session.tree).excused([...results, ...replaced]);
  const outages = suspected.flatMap(
    ({ cause, tests, isCertain, servedOthers, mayBeUsual, mayLast, describe }): Unjudged[] => {
      const open = tests.filter((test) => !servedOthers || !allowed.has(test));
      if (open.length === 0) return [];
      const { message, hint } = describe(open);
      const isFew = servedOthers && mayLast && open.length <= MOST_TO_ALLOW;
      const wayOut = isFew
        ? `If it lasts, ${allowEntry(open, { reason: REASONS[cause], isTemporary: true }, script, session).join('\n')}`
        : [];
      const problem = error(message, { hint: hint.concat(wayOut).join('\n'), cause });
      return [{ cause, problem, ids: new Set(open.map(runnableIdOf)), isCertain, servedOthers, mayBeUsual }];
    },
  );
  const unexplained = errors.filter((result) => !allowed.has(result) && !serviceFailureIn(result));
  return { outages, errors: describeErrors(unexplained, session, circumstances) };
}
