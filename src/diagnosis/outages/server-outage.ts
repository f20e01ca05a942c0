// Which requests show that the tests did not reach the server's own code. `docs/reports.md` has the same rules.
import type { Evidence } from '../evidence/evidence.js';
import type { Exchange } from '../evidence/exchange.js';
import { hasPassed, wasServed } from '../evidence/suite-tests.js';
import type { Rechecks } from './rechecks.js';
import { isOAuthRefusal, isServed, trafficOf, type Call } from './traffic.js';

export interface ServerOutage {
  /** In order. */
  readonly calls: readonly Call[];
  /** Follow-up requests showed it, or no connection could be made. Otherwise this may be how the server always answers. */
  readonly isConfirmed: boolean;
  readonly servedOthers: boolean;
  /** The server served again after it. */
  readonly hasEnded: boolean;
  /** The token endpoint's refusal, which explains why the requests after it had no token. */
  readonly tokenRefusal?: Exchange;
}

const statusOf = ({ exchange }: Call): number => exchange?.request.status ?? 0;

/** A token endpoint does not vouch for data that is refused. */
function servesAnything(calls: readonly Call[]): boolean {
  const wanted = calls.some(({ target }) => target === 'data') ? 'data' : 'token';
  return calls.some((call) => isServed(call) && call.target === wanted);
}

/** A baseline of a session in which nothing was served would guard nothing, whoever answered. */
function whereNothingIsServed(calls: readonly Call[], hasPasses: boolean): Call[] {
  const failed = calls.filter((call) => !isServed(call) && !(call.exchange && isOAuthRefusal(call.exchange)));
  const beyondDiscovery = failed.filter(({ target }) => target !== 'discovery');
  // A discovery document that is missing or broken has been judged. One that is withheld has not.
  const withheld = failed.filter((call) => call.answer === 'blocked' || [403, 503].includes(statusOf(call)));
  return beyondDiscovery.length > 0 || hasPasses ? beyondDiscovery : withheld;
}

/** The rule for a request that could not be repeated. */
function looksLikeOutage(call: Call, isAfterLastServed: boolean): boolean {
  if (call.answer === 'blocked' || call.answer === 'no-connection') return call.target !== 'discovery';
  const isReadOrSearch = ['read', 'search'].includes(call.exchange?.interaction ?? '');
  return isAfterLastServed && isReadOrSearch && (statusOf(call) === 403 || statusOf(call) >= 500);
}

export function serverOutageIn(evidence: Evidence, rechecks: Rechecks): ServerOutage | undefined {
  const all = trafficOf(evidence);
  const [servedOthers, lastServed] = [servesAnything(all), all.findLastIndex(isServed)];
  const recheckOf = ({ exchange }: Call) => exchange && rechecks.get(exchange);
  const isInOutage = (call: Call, index: number): boolean =>
    recheckOf(call) ? recheckOf(call) !== 'usual' : looksLikeOutage(call, index > lastServed);
  const calls = servedOthers ? all.filter(isInOutage) : whereNothingIsServed(all, evidence.results.some(hasPassed));
  const last = calls.at(-1);
  if (!last) return undefined;

  const tokenRequests = evidence.results
    .flatMap(({ exchanges }) => exchanges)
    .filter(({ interaction }) => interaction === 'token');
  return {
    calls,
    isConfirmed: calls.some((call) => recheckOf(call) ?? call.answer === 'no-connection'),
    servedOthers,
    hasEnded: lastServed > all.indexOf(last),
    tokenRefusal: tokenRequests.some(wasServed) ? undefined : tokenRequests.at(-1),
  };
}
