// The resource types that a server does not have at all.
import { listed } from '../../support/text.js';
import { asText, listIn } from '../../support/values.js';
import { code, type Need, type Proof } from '../causes/need.js';
import type { Exchange } from '../evidence/exchange.js';
import { saysNoneFound, typeNotFoundIn } from '../evidence/kit-messages.js';
import { hasWrongBody } from '../evidence/result-facts.js';
import { byResourceType, groupTypeOf, hasPassed, wasServed, type TestFacts } from '../evidence/suite-tests.js';
import type { FollowUpReply, Inquiry } from '../follow-ups/follow-up.js';
import type { Rechecks } from '../outages/rechecks.js';

/** With these a server says that it has no such endpoint. Another status may be about the search, or a fault. */
const NO_SUCH_ENDPOINT = [404, 405, 410, 501];

/** A FHIR server's own 404 to a read is about one resource. */
function showsNoEndpoint(exchange: Exchange): boolean {
  const isAboutType = exchange.interaction === 'search' || (exchange.reply && exchange.reply.kind !== 'outcome');
  const isPage = wasServed(exchange) && hasWrongBody(exchange);
  return Boolean(isAboutType) && (isPage || NO_SUCH_ENDPOINT.includes(exchange.request.status ?? 0));
}

function typeWantedBy(test: TestFacts): string | undefined {
  const notFound = saysNoneFound(test.summary) ? (typeNotFoundIn(test.summary) ?? groupTypeOf(test)) : undefined;
  return test.failedExchange?.resourceType ?? notFound;
}

/** Nothing, unless the CapabilityStatement lists some. */
function typesListedIn(capabilities: FollowUpReply | undefined): Set<string> | undefined {
  const resources = listIn(capabilities?.json, 'rest').flatMap((rest) => listIn(rest, 'resource'));
  return resources.length > 0 ? new Set(resources.map(({ type }) => asText(type))) : undefined;
}

function needOf(type: string, refusal: Exchange | undefined, types: readonly string[], proof: Proof): Need {
  const reason = refusal
    ? `${code(refusal.name)} answered ${refusal.request.status ?? ''}`
    : 'the CapabilityStatement does not list it';
  const title = (tests: readonly TestFacts[]): string => {
    const own = types.filter((each) => tests.some((test) => typeWantedBy(test) === each));
    return own.length > 1
      ? `The server lacks ${own.length} resource types: ${listed(own, 8)}`
      : `The server lacks the resource type ${type}: ${reason}`;
  };
  return { id: 'absent-type', kind: 'defect', title, detail: `${type}: ${reason}`, absentType: type, proof };
}

/** `tests` are all of the session's, and `open` those whose cause is wanted. */
export function* proveAbsentTypes(
  tests: readonly TestFacts[],
  open: readonly TestFacts[],
  rechecks: Rechecks,
): Inquiry<Map<TestFacts, Need>> {
  const exchanges = tests.flatMap((test) => test.exchanges);
  const served = exchanges.filter((exchange) => wasServed(exchange) && !hasWrongBody(exchange));
  const servedTypes = new Set(served.map(({ resourceType }) => resourceType));
  const workingTypes = new Set(
    tests.filter(hasPassed).flatMap((test) => test.exchanges.filter(wasServed).map(({ resourceType }) => resourceType)),
  );
  const wanted = [...new Set(open.flatMap((test) => typeWantedBy(test) ?? []))].filter(
    (type) => !workingTypes.has(type),
  );
  const like = served.findLast(({ interaction }) => interaction === 'search' || interaction === 'read');
  if (wanted.length === 0 || !like) return new Map();

  const capabilities = yield { like, change: { path: 'metadata' } };
  const listedTypes = typesListedIn(capabilities);
  const usualRefusals = byResourceType(exchanges.filter((exchange) => rechecks.get(exchange) === 'usual'));
  const refusalOf = (type: string): Exchange | undefined =>
    servedTypes.has(type) ? undefined : usualRefusals.get(type)?.find(showsNoEndpoint);
  const types = wanted.filter((type) => refusalOf(type) ?? listedTypes?.has(type) === false);

  const refusal = types.map(refusalOf).find(Boolean);
  const failed = refusal ? yield { like: refusal, isRecorded: true } : capabilities;
  const control = types.length > 0 ? yield { like, isRecorded: true } : undefined;
  if (!failed || !control) return new Map();
  const proof: Proof = {
    rule: 'absent-type',
    requests: [failed.exchange, control.exchange],
    expected: 'The server answers reads and searches of each of these types, and its CapabilityStatement lists them.',
  };
  return new Map(
    open.flatMap((test) => {
      const type = typeWantedBy(test) ?? '';
      return types.includes(type) ? [[test, needOf(type, refusalOf(type), types, proof)]] : [];
    }),
  );
}
