// Which requests show that the tests did not reach the server's own code. `docs/reports.md` has the same table.
import type { Lineage } from '../../inferno/lineage.js';
import { pathOf } from '../../inferno/requests.js';
import { groupBy } from '../../support/lists.js';
import type { Evidence } from '../evidence/evidence.js';
import { CREDENTIALS_OR_RATE, isOAuthRefusal, trafficOf, type Call } from './traffic.js';

export interface ServerOutage {
  /** In order. */
  readonly calls: readonly Call[];
  /** Without it, this may as well be a defect of one endpoint. */
  readonly isCertain: boolean;
  readonly servedOthers: boolean;
  /** The server served again after it. */
  readonly hasEnded: boolean;
  /** It may be how the server always refuses these types, as with a plain 404, since it went on to serve others. */
  readonly mayBeUsual: boolean;
}

type ServerFault = Pick<ServerOutage, 'calls' | 'isCertain'> | undefined;
const found = (calls: readonly Call[], isCertain: boolean): ServerFault =>
  calls.length > 0 ? { calls, isCertain } : undefined;

const isServed = ({ answer }: Call): boolean => answer === 'served';
const isServedData = (call: Call): boolean => isServed(call) && call.target === 'data';
const isBlockedData = ({ answer, target }: Call): boolean => answer === 'blocked' && target === 'data';
const statusOf = ({ exchange }: Call): number => exchange?.request.status ?? 0;

const isPlainRefusal = (call: Call): boolean => statusOf(call) >= 400 && !CREDENTIALS_OR_RATE.includes(statusOf(call));

/** Where it is not known what a request asked for, its test's group stands for the resource type. */
function spansTypes(calls: readonly Call[], lineage: Lineage): boolean {
  const endpoints = new Set(calls.map(({ endpoint }) => endpoint));
  const groups = new Set(calls.map(({ test }) => lineage.above(test.id).at(-1)));
  return (endpoints.has(undefined) ? groups : endpoints).size > 1;
}

/** The blocked requests, in runs with no data served in between. */
function blockedStreaks(calls: readonly Call[]): Call[][] {
  const streaks: Call[][] = [[]];
  for (const call of calls) {
    if (isServedData(call)) streaks.push([]);
    else if (isBlockedData(call)) streaks.at(-1)?.push(call);
  }
  return streaks.filter((streak) => streak.length > 0);
}

const featuresOf = ({ exchange }: Call): readonly string[] => exchange?.features ?? [];

/**
 * Without the blocked requests that a feature explains: their resource type is served, but never with that feature, and
 * requests with it were blocked at separate times.
 */
function withoutFeatureDefects(calls: readonly Call[]): Call[] {
  const servedByType = groupBy(calls.filter(isServed), ({ endpoint = '' }) => endpoint);
  const servedFeatures = new Map(
    [...servedByType].map(([type, served]) => [type, new Set(served.flatMap(featuresOf))]),
  );
  const suspectFeatures = (call: Call): string[] =>
    featuresOf(call).filter((feature) => servedFeatures.get(call.endpoint ?? '')?.has(feature) === false);
  const timesBlocked = groupBy(
    blockedStreaks(calls).flatMap((streak) => [...new Set(streak.flatMap(suspectFeatures))]),
    (feature) => feature,
  );
  const isExplained = (call: Call): boolean =>
    statusOf(call) !== 429 && suspectFeatures(call).some((feature) => (timesBlocked.get(feature)?.length ?? 0) > 1);
  return calls.filter((call) => !isBlockedData(call) || !isExplained(call));
}

/** A token endpoint does not vouch for data that is refused. */
function isNothingServed(calls: readonly Call[]): boolean {
  const wanted = calls.some(({ target }) => target === 'data') ? 'data' : 'token';
  return !calls.some((call) => isServed(call) && call.target === wanted);
}

function noConnection(calls: readonly Call[]): ServerFault {
  const isUnconnected = ({ answer }: Call): boolean => answer === 'no-connection';
  return found(
    calls.some(isUnconnected) ? calls.filter((call) => isUnconnected(call) || isBlockedData(call)) : [],
    true,
  );
}

function blockedAcrossTypes(calls: readonly Call[], lineage: Lineage): ServerFault {
  const blocked = calls.filter(({ answer }) => answer === 'blocked');
  return found(spansTypes(blocked.filter(isBlockedData), lineage) ? blocked : [], true);
}

/** A baseline of such a session would guard nothing, whoever answered. */
function nothingServed(calls: readonly Call[], lineage: Lineage, hasPasses: boolean): ServerFault {
  if (!isNothingServed(calls)) return undefined;
  const failed = calls.filter((call) => !isServed(call) && !(call.exchange && isOAuthRefusal(call.exchange)));
  // A discovery document that is missing or broken has been judged. One that is withheld has not.
  const isWithheld = (call: Call): boolean => call.answer === 'blocked' || [403, 503].includes(statusOf(call));
  const withheld = failed.filter((call) => call.target === 'discovery' && isWithheld(call));
  const others = failed.filter(({ target }) => target !== 'discovery');
  if (others.length > 0) return found(others, spansTypes([...others, ...withheld], lineage));
  return found(hasPasses ? [] : withheld, false);
}

/** Nothing shows that the server was still there at the end. */
function stoppedServing(calls: readonly Call[], lineage: Lineage): ServerFault {
  const last = calls.slice(calls.findLastIndex(isServed) + 1);
  const broken = last.filter((call) => call.target === 'data' && (statusOf(call) === 403 || statusOf(call) >= 500));
  return found(spansTypes(broken, lineage) ? broken : last.filter(isBlockedData), false);
}

/** What sets one request of an endpoint apart from another. */
function traitsOf({ exchange, endpoint }: Call): string[] {
  if (!exchange || endpoint === undefined) return [];
  const { request, parameters, features } = exchange;
  const traits = ['', pathOf(request), `${pathOf(request)}?${parameters.toSorted().join()}`, ...features];
  return traits.map((trait) => `${endpoint} ${trait}`);
}

/** A rate limit, or several tests in a row whose requests have nothing in common but the time. */
function blockedForATime(calls: readonly Call[]): ServerFault {
  const servedTraits = new Set(calls.filter(isServed).flatMap(traitsOf));
  const sharesUnservedTrait = (streak: Call[]): boolean => {
    const [first = [], ...others] = streak.map(traitsOf);
    return first.some((trait) => !servedTraits.has(trait) && others.every((traits) => traits.includes(trait)));
  };
  const hitsSeveralTests = (streak: Call[]): boolean => new Set(streak.map(({ test }) => test)).size > 1;
  const inStreaks = new Set(
    blockedStreaks(calls)
      .filter((streak) => hitsSeveralTests(streak) && !sharesUnservedTrait(streak))
      .flat(),
  );
  return found(
    calls.filter((call) => inStreaks.has(call) || statusOf(call) === 429),
    false,
  );
}

export function serverOutageIn(evidence: Evidence, lineage: Lineage): ServerOutage | undefined {
  const calls = withoutFeatureDefects(trafficOf(evidence));
  const hasPasses = evidence.results.some(({ result }) => result.result === 'pass');
  const finding =
    noConnection(calls) ??
    blockedAcrossTypes(calls, lineage) ??
    nothingServed(calls, lineage, hasPasses) ??
    stoppedServing(calls, lineage) ??
    blockedForATime(calls);
  if (!finding) return undefined;

  const servedAfter = (call: Call | undefined): boolean =>
    calls.findLastIndex(isServedData) > calls.findIndex((other) => other === call);
  return {
    ...finding,
    servedOthers: !isNothingServed(calls),
    hasEnded: servedAfter(finding.calls.at(-1)),
    mayBeUsual: servedAfter(finding.calls[0]) && finding.calls.every(isPlainRefusal),
  };
}
