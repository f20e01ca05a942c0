// Asks the server whether its refusals were an outage: repeats a request that was served, and the ones that were refused.
import { groupBy } from '../../support/lists.js';
import type { Evidence } from '../evidence/evidence.js';
import type { Exchange } from '../evidence/exchange.js';
import { gotResource, type Inquiry } from '../follow-ups/follow-up.js';
import { isServed, trafficOf, type Call } from './traffic.js';

/** `ended`: it is served now. `usual`: it is refused again, while another is served. `lasting`: the other is refused too. */
export type Rechecks = ReadonlyMap<Exchange, 'ended' | 'usual' | 'lasting'>;

/** The rest of the follow-up requests are left for proofs. */
const MOST_REPEATED = 50;

const isRepeatable = (call: Call): call is Call & { exchange: Exchange } =>
  call.exchange?.base !== undefined && ['read', 'search'].includes(call.exchange.interaction);

/** A resource that the server did not have may well have been written since. */
const isAboutOneResource = ({ answer, exchange }: Call): boolean =>
  answer === 'rejected' && exchange?.interaction === 'read' && [404, 410].includes(exchange.request.status ?? 0);

/** One request stands for those that got the same status for the same type, or for the same feature that is never served. */
function groupAlike(refused: readonly Exchange[], served: readonly Exchange[]): Exchange[][] {
  const [types, features] = [
    new Set(served.map(({ resourceType }) => resourceType)),
    new Set(served.flatMap((exchange) => exchange.features)),
  ];
  const keyOf = ({ request, resourceType, features: used }: Exchange): string => {
    const unserved = types.has(resourceType) ? used.filter((feature) => !features.has(feature)).join() : '';
    return `${request.status ?? ''} ${unserved || (resourceType ?? '')}`;
  };
  return [...groupBy(refused, keyOf).values()];
}

export function* recheckRefusals(evidence: Evidence): Inquiry<Rechecks> {
  const calls = trafficOf(evidence).filter(isRepeatable);
  const served = calls.filter(isServed).map(({ exchange }) => exchange);
  const refused = calls.filter((call) => !isServed(call) && !isAboutOneResource(call));
  // A search is served even when a later test has deleted what it found.
  const like = served.findLast(({ interaction }) => interaction === 'search') ?? served.at(-1);
  const control = like && refused.length > 0 ? yield { like } : undefined;
  // A token may have expired since the tests ended.
  if (!control || control.status === 401 || control.status === 429) return new Map();
  if (!gotResource(control))
    return new Map(calls.slice(calls.findLastIndex(isServed) + 1).map(({ exchange }) => [exchange, 'lasting']));

  const blockedFirst = refused.toSorted((a, b) => Number(b.answer === 'blocked') - Number(a.answer === 'blocked'));
  const groups = groupAlike(
    blockedFirst.map(({ exchange }) => exchange),
    served,
  );
  const rechecks = new Map<Exchange, 'ended' | 'usual'>();
  for (const alike of groups.slice(0, MOST_REPEATED)) {
    const [first] = alike;
    const reply = first && (yield { like: first });
    if (!reply || reply.status === 429) break;

    const isAsBefore = reply.status === first.request.status && !gotResource(reply);
    // A new 401 proves nothing, and the kit would have followed a redirect.
    if (!isAsBefore && (reply.status === 401 || (reply.status >= 300 && reply.status < 400))) continue;
    for (const exchange of alike) rechecks.set(exchange, isAsBefore ? 'usual' : 'ended');
  }
  return rechecks;
}
