// Which requests show that the server under test was not there to be judged. `docs/reports.md` has the same table.
import { httpUrl } from '../../inferno/address.js';
import { pathOf } from '../../inferno/requests.js';
import { runnableIdOf } from '../../inferno/types.js';
import { groupBy } from '../../support/values.js';
import type { Call } from './traffic.js';

/** What the rules may know besides the requests. */
export interface Background {
  readonly passedBefore: (id: string) => boolean;
  readonly groupOf: (id: string) => string;
  readonly hasPasses: boolean;
}

export interface ServerFault {
  /** In order. */
  readonly calls: readonly Call[];
  /** Without it, the fault may be one endpoint's own. */
  readonly isCertain: boolean;
  readonly servedOthers: boolean;
  /** The server served again after it. */
  readonly hasEnded: boolean;
}

type Rule = (
  calls: readonly Call[],
  background: Background,
) => Pick<ServerFault, 'calls' | 'isCertain'> | 'judged' | undefined;

const isServed = ({ answer }: Call): boolean => answer === 'served';
const isShut = ({ answer, place }: Call): boolean => answer === 'shut' && place === 'data';
const statusOf = ({ request }: Call): number => request?.status ?? 0;
/** A discovery document that is missing or broken has been judged. One behind a shut door has not. */
const isTurnedDown = (call: Call): boolean =>
  !isServed(call) && (call.place !== 'discovery' || call.answer === 'shut' || statusOf(call) === 403);
const testsOf = (calls: readonly Call[]): number => new Set(calls.map(({ test }) => test)).size;

/** Where an endpoint is not known, the tests' groups stand for them. */
function spansEndpoints(calls: readonly Call[], { groupOf }: Background): boolean {
  const groups = new Set(calls.map(({ test }) => groupOf(runnableIdOf(test))));
  const endpoints = new Set(calls.map(({ endpoint }) => endpoint));
  return endpoints.has('') ? groups.size > 1 : endpoints.size > 1;
}

const certain = (calls: readonly Call[]) => (calls.length > 0 ? { calls, isCertain: true } : undefined);
const doubtful = (calls: readonly Call[]) => (calls.length > 0 ? { calls, isCertain: false } : undefined);

/** What sets one request of an endpoint apart from another. */
function traitsOf({ request = {}, endpoint }: Call): string[] {
  const names = [...new Set(httpUrl(request.url ?? '')?.searchParams.keys())].sort();
  const traits = ['', request.verb, `${pathOf(request)}?${names.join()}`, pathOf(request), ...names];
  return endpoint ? traits.map((trait = '') => `${endpoint} ${trait}`) : [];
}

/** Each run of calls with nothing served in between. */
function spellsIn(calls: readonly Call[]): Call[][] {
  let served = 0;
  const spells = groupBy(calls, (call) => (isServed(call) ? (served++, '') : `${served}`));
  return [...spells].flatMap(([key, spell]) => (key ? [spell] : []));
}

/** A token endpoint does not vouch for data that is refused. */
function isNothingServed(calls: readonly Call[]): boolean {
  const asksForData = calls.some(({ place }) => place === 'data');
  return !calls.some((call) => isServed(call) && call.place === (asksForData ? 'data' : 'token'));
}

/** The first that gives an answer decides. With none, the server was judged. */
const RULES: Record<string, Rule> = {
  'no connection': (calls) =>
    calls.some(({ answer }) => answer === 'lost')
      ? certain(calls.filter((call) => isShut(call) || call.answer === 'lost'))
      : undefined,

  'shut out across resource types': (calls, background) =>
    spansEndpoints(calls.filter(isShut), background)
      ? certain(calls.filter(({ answer }) => answer === 'shut'))
      : undefined,

  'a rate limit cost a pass': (calls) => certain(calls.filter((call) => statusOf(call) === 429)),

  'the token endpoint under test broke': (calls, { passedBefore }) => {
    const refused = calls.filter(isTurnedDown);
    const isItsOwn = (call: Call): boolean =>
      call.place === 'token' && (call.answer === 'refused' || statusOf(call) === 401);
    const isDiscovered = calls.some((call) => isServed(call) && call.place === 'discovery');
    const hasBroken = refused.every(isItsOwn) && refused.some(({ test }) => passedBefore(runnableIdOf(test)));
    return isDiscovered && hasBroken ? 'judged' : undefined;
  },

  'nothing is served, discovery aside': (calls, background) => {
    if (!isNothingServed(calls)) return undefined;
    const refused = calls.filter(isTurnedDown);
    const telling = refused.filter(({ place }) => place !== 'discovery');
    if (telling.length > 0) return { calls: telling, isCertain: spansEndpoints(refused, background) };
    return background.hasPasses ? undefined : doubtful(refused);
  },

  'nothing is served from some request on': (calls, background) => {
    const last = calls.slice(calls.findLastIndex(isServed) + 1);
    const broken = last.filter((call) => [403, 500].includes(statusOf(call)));
    return doubtful(spansEndpoints(broken, background) ? broken : last.filter(isShut));
  },

  'tests in a row are shut out, with nothing in common but the time': (calls) => {
    const servedTraits = new Set(calls.filter(isServed).flatMap(traitsOf));
    const isExplained = (shut: Call[]): boolean =>
      shut
        .slice(0, 1)
        .flatMap(traitsOf)
        .some((trait) => !servedTraits.has(trait) && shut.every((call) => traitsOf(call).includes(trait)));
    const spells = spellsIn(calls).map((spell) => spell.filter(isShut));
    return doubtful(spells.filter((shut) => testsOf(shut) > 1 && !isExplained(shut)).flat());
  },
};

export function serverFaultIn(calls: readonly Call[], background: Background): ServerFault | undefined {
  for (const rule of Object.values(RULES)) {
    const found = rule(calls, background);
    if (found === 'judged') break;
    if (!found) continue;
    const later = calls.slice(calls.findLastIndex((call) => found.calls.includes(call)));
    return { ...found, servedOthers: !isNothingServed(calls), hasEnded: later.some(isServed) };
  }
  return undefined;
}
