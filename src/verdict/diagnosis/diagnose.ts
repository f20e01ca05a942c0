// The one place that decides whether a test's result says anything about the server, and if not, whose fault that is.
import { allowedIn } from '../../comparer/allow.js';
import { byRunnable } from '../../comparer/compare.js';
import type { Session } from '../../inferno/session.js';
import { byCreation, runnableIdOf, type Result, type StoredResult } from '../../inferno/types.js';
import { newerKit, type Versions } from '../../inferno/versions.js';
import type { SessionResults } from '../../orchestrator/execution.js';
import type { Script } from '../../script/script.js';
import type { Secrets } from '../../secrets/secrets.js';
import { error, type Outage, type Problem } from '../../support/problem.js';
import { groupBy } from '../../support/values.js';
import { allowEntry } from '../allow-entry.js';
import { describeErrors, errorResults } from './errors.js';
import { serverFaultIn } from './server-rules.js';
import { describeServerFault, type Voice, type Words } from './server-words.js';
import {
  describeServiceOutage,
  describeTerminologyOutage,
  serviceDownIn,
  terminologyFailureIn,
  wasUnreached,
} from './service-outages.js';
import { trafficOf } from './traffic.js';

/** An outage, and the tests that it left unjudged. */
export interface Unjudged {
  readonly cause: Outage;
  readonly problem: Problem;
  readonly ids: ReadonlySet<string>;
  /** Without it, the fault may be one endpoint's own. */
  readonly isCertain: boolean;
  readonly servedOthers: boolean;
}

export interface Diagnosis {
  /** Those that the script does not account for. */
  readonly outages: readonly Unjudged[];
  /** The `error` results that neither `allow` nor an outage accounts for. */
  readonly errors: readonly Problem[];
}

export interface Circumstances {
  readonly script: Script;
  readonly secrets: Secrets;
  readonly baseline: readonly StoredResult[];
  readonly versions?: Versions;
  /** The outages to look for, besides the validator's, which is always a fault. */
  readonly suspects: Record<'server' | 'terminology', boolean>;
}

interface Suspicion extends Pick<Unjudged, 'cause' | 'isCertain' | 'servedOthers'> {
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

function ofServer(held: SessionResults, baseline: readonly StoredResult[], voice: Voice): Suspicion[] {
  const { session, results = [], data, oddReplies } = held;
  const before = byRunnable(baseline);
  const calls = trafficOf(results, data.toList(), oddReplies);
  const fault = serverFaultIn(calls, {
    passedBefore: (id) => before.get(id)?.result === 'pass',
    groupOf: (id) => session.tree.lineage.above(id).at(-1) ?? '',
    hasPasses: results.some(({ result }) => result === 'pass'),
  });
  if (!fault) return [];
  const describe = (tests: readonly Result[]): Words =>
    describeServerFault({ ...fault, calls: fault.calls.filter(({ test }) => tests.includes(test)) }, voice);
  const mayLast = fault.hasEnded || !fault.isCertain;
  return [{ ...fault, mayLast, cause: 'server', tests: [...new Set(fault.calls.map(({ test }) => test))], describe }];
}

/** Inferno does not say which tests ask the validator, so their names must. A lone test may be the only one that does. */
function validatedOthers(tests: readonly Result[], results: readonly Result[], { tree }: Session): boolean {
  const validated = ({ test_id: id = '', result }: Result): boolean =>
    ['pass', 'fail'].includes(result) && /validat|conforms? to/i.test(`${id} ${tree.byId(id)?.title ?? ''}`);
  const isLone = tests.length === 1 && !tests.some(wasUnreached);
  return isLone || results.some((result) => validated(result) && !tests.includes(result));
}

export function diagnose(held: SessionResults, circumstances: Circumstances): Diagnosis {
  const { script, secrets, baseline, suspects, versions } = circumstances;
  const { session, replaced = [] } = held;
  const results = held.results?.toSorted(byCreation) ?? [];
  const voice: Voice = {
    nameOf: (test) => session.label(runnableIdOf(test)),
    quote: (text, length) => secrets.excerpt(text, length),
    versions,
  };
  const errors = errorResults([...results, ...replaced], session.tree);
  const ofService = (cause: Outage, tests: Result[], describe: typeof describeServiceOutage): Suspicion => ({
    ...{ cause, tests, isCertain: true, mayLast: true, servedOthers: validatedOthers(tests, results, session) },
    describe: (some) => describe(some, voice),
  });
  const suspicions = [
    ...(suspects.server ? ofServer(held, baseline, voice) : []),
    ...[...groupBy(errors.filter(serviceDownIn), serviceDownIn).values()].map((tests) =>
      ofService('validator', tests, describeServiceOutage),
    ),
    ofService(
      'terminology',
      suspects.terminology ? results.filter(terminologyFailureIn) : [],
      describeTerminologyOutage,
    ),
  ];

  const allowed = new Set(
    allowedIn([...results, ...replaced], session.spec.allowances, session.tree).flatMap((entry) => entry.results),
  );
  const outages = suspicions.flatMap(({ cause, tests, isCertain, servedOthers, mayLast, describe }): Unjudged[] => {
    const open = tests.filter((test) => !servedOthers || !allowed.has(test));
    if (open.length === 0) return [];
    const { message, hint } = describe(open);
    const isFew = servedOthers && mayLast && open.length <= MOST_TO_ALLOW;
    const wayOut = isFew ? `If it lasts, ${allowEntry(open, REASONS[cause], script, session).join('\n')}` : [];
    const problem = error(message, { hint: hint.concat(wayOut).join('\n'), cause });
    return [{ cause, problem, ids: new Set(open.map(runnableIdOf)), isCertain, servedOthers }];
  });
  const unexplained = errors.filter((result) => !allowed.has(result) && !serviceDownIn(result));
  return { outages, errors: describeErrors(unexplained, held, script, secrets, newerKit(versions)) };
}
