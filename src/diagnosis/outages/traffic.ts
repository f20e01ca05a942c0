// A session's requests in the order in which they were sent, each with who answered it.
import { hasFailed } from '../../inferno/requests.js';
import { isFine } from '../../inferno/types.js';
import { addressOf } from '../evidence/addresses.js';
import type { Evidence } from '../evidence/evidence.js';
import type { Exchange } from '../evidence/exchange.js';
import { hasWrongBody, type ResultFacts } from '../evidence/result-facts.js';
import { isBeyond } from '../evidence/scopes.js';

/**
 * `rejected`: the server's own code answered with an error. `blocked`: the request did not get that far, since our
 * credentials or our rate were refused, something else answered, or nothing did.
 */
export type Answer = 'served' | 'rejected' | 'blocked' | 'no-connection';

export interface Call {
  readonly test: ResultFacts;
  /** Absent when no reply came, since Inferno keeps no such request. */
  readonly exchange?: Exchange;
  readonly answer: Answer;
  readonly target: 'discovery' | 'token' | 'data';

  /** The URL among the inputs that it went to. */
  readonly base?: string;
}

export const isServed = ({ answer }: Call): boolean => answer === 'served';

const CREDENTIALS_OR_RATE = [401, 407, 429];
const LAST_STATUS_OF_A_SERVER = 501;

const isFhirRequest = ({ interaction }: Exchange): boolean =>
  ['read', 'search', 'write', 'operation'].includes(interaction);

/** After a redirect, Inferno keeps only the sign-in page's own URL. */
const isLandingPage = (exchange: Exchange): boolean =>
  exchange.reply?.kind === 'page' && !hasFailed(exchange.request) && hasWrongBody(exchange);

/** An endpoint of OAuth or UDAP refuses in its own format, under any status. */
export const isOAuthRefusal = (exchange: Exchange): boolean =>
  exchange.reply?.kind === 'oauth-error' && !isFhirRequest(exchange);

function answerTo(exchange: Exchange): Answer {
  const { request, reply } = exchange;
  const status = request.status ?? Infinity;
  if (!hasFailed(request)) return hasWrongBody(exchange) && reply?.kind !== 'outcome' ? 'blocked' : 'served';
  if (isOAuthRefusal(exchange)) return 'rejected';
  if (CREDENTIALS_OR_RATE.includes(status)) return 'blocked';
  if (reply && ['resource', 'outcome', 'oauth-error'].includes(reply.kind)) return 'rejected';
  // Where the body is not known, or need not be FHIR, only the status can tell a gateway.
  const mustBeFhir = exchange.interaction === 'read' || exchange.interaction === 'search';
  return (reply && mustBeFhir) || status > LAST_STATUS_OF_A_SERVER ? 'blocked' : 'rejected';
}

/** Whether the kit itself brought the refusal about. `isElsewhere` means that it followed a link off the server's base. */
function isProvoked(test: ResultFacts, exchange: Exchange, isElsewhere: boolean): boolean {
  const { request, reply, interaction } = exchange;
  if (isFine(test.result.result)) return true;
  if (isLandingPage(exchange)) return false;
  if (isElsewhere && interaction === 'read') return true;
  if (request.status !== 401 && request.status !== 403) return false;
  const withheldCredentials = reply?.sentCredentials === false && (test.credentials !== '' || isElsewhere);
  const wantedRefusal = test.expectedStatuses.some((status) => status >= 400);
  return withheldCredentials || wantedRefusal || isBeyond(test.scopes, exchange);
}

function callOf(test: ResultFacts, exchange: Exchange, mainUrl: string | undefined): Call {
  const { interaction, resourceType, base } = exchange;
  const target = interaction === 'token' || interaction === 'discovery' ? interaction : 'data';
  const wasRedirected = target === 'data' && isLandingPage(exchange) && !(base && resourceType);
  return { test, exchange, answer: answerTo(exchange), target, base: wasRedirected ? mainUrl : base };
}

/** Refusals that the kit provoked are left out. */
export function trafficOf({ results, addresses: { urls } }: Evidence): Call[] {
  const [mainUrl] = urls;
  const exchanges = results.flatMap((test) => test.exchanges);
  const hasKnownBase = exchanges.some(({ base }) => base !== undefined);
  const served = exchanges.filter(({ request }) => !hasFailed(request));
  const ownAddresses = new Set([mainUrl, ...served.map(({ request }) => request.url)].map(addressOf));
  const servesData = served.some(({ interaction }) => interaction !== 'discovery');

  const answered = (test: ResultFacts, exchange: Exchange): Call[] => {
    const call = callOf(test, exchange, mainUrl);
    const isElsewhere = hasKnownBase && exchange.base === undefined;
    return call.answer !== 'served' && isProvoked(test, exchange, isElsewhere) ? [] : [call];
  };
  const unanswered = (test: ResultFacts): Call[] => {
    if (!test.connectionFailure || isFine(test.result.result)) return [];
    const { address, reason } = test.connectionFailure;
    // A test may follow a link to another host, whose absence is the server's own fault.
    if (address && !ownAddresses.has(address) && servesData) return [];
    const base = address ? (urls.find((url) => addressOf(url) === address) ?? address) : mainUrl;
    return [
      {
        test,
        answer: reason !== 'no-reply' || address !== undefined || served.length === 0 ? 'no-connection' : 'blocked',
        target: 'data',
        base,
      },
    ];
  };
  return results.flatMap((test) => [
    ...test.exchanges.flatMap((exchange) => answered(test, exchange)),
    ...unanswered(test),
  ]);
}
