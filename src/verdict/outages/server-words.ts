// What to tell the owner of a server that was not judged.
import type { Exchange } from '../../diagnosis/evidence/exchange.js';
import type { ServerOutage } from '../../diagnosis/outages/server-outage.js';
import type { Call } from '../../diagnosis/outages/traffic.js';
import type { Result } from '../../inferno/types.js';
import { isOwnStart, type Versions } from '../../inferno/versions.js';
import { TRUST_ADVICE } from '../../support/http/trust.js';
import { httpUrl, withoutQuery } from '../../support/http/urls.js';
import { clip, plural } from '../../support/text.js';

export interface Words {
  readonly message: string;
  readonly hint: readonly string[];
}

export interface Audience {
  readonly nameOf: (test: Result) => string;
  readonly versions?: Versions;
}

const TRUST_AT_START =
  'If a private authority signed it, Inferno must get its PEM file when it starts: give serve --ca-certificate FILE, or set SSL_CERT_FILE for an Inferno of your own. Else check its dates and its host name.';

function unanswered({ test, base: url = 'the server' }: Call, { versions }: Audience): Words {
  const { reason, words = 'no connection' } = test.connectionFailure ?? {};
  if (reason === 'untrusted')
    return {
      message: `Inferno does not trust the certificate of ${url}`,
      hint: [isOwnStart(versions) ? TRUST_ADVICE : TRUST_AT_START],
    };
  if (reason === 'unknown-host')
    return {
      message: `the host of ${url} is unknown`,
      hint: ["Check its spelling. Inferno cannot see a container's name: publish its port, and use localhost."],
    };
  if (reason === 'refused')
    return {
      message: `nothing listens at ${url}: the connection was refused`,
      hint: [
        'Check the URL and its port, and that the server is up before the tests start and stays up. A setup request with wait does the first.',
      ],
    };
  return {
    message: `${url} gave no reply (${words})`,
    hint: ["Check the URL, its scheme, and the server's own log."],
  };
}

/** Something answered with a good status, but not with FHIR. */
const isDisguised = ({ exchange }: Call): boolean => (exchange?.request.status ?? 500) < 400;

function adviceFor(call: Call, beganLater: boolean): string {
  const status = call.exchange?.request.status ?? 500;
  if (isDisguised(call))
    return 'A sign-in page, a maintenance page or a front end may stand before it. Check that the URL is the FHIR base, and the credentials.';
  if ([401, 403, 407].includes(status))
    return beganLater
      ? 'The token may have expired, or lack a scope. Give one that outlasts the run, or credentials that Inferno can renew.'
      : 'Check the credentials in the inputs: that a token is given, is still valid, and has the scopes.';
  if (status === 404 && !beganLater)
    return 'Check the URL, which must be the FHIR base, path included, and that the server has its data.';
  if (status === 429) return "Raise the server's rate limit for the tests.";
  if (status < 500 && !beganLater) return "Check the URL and the server's own log.";
  return beganLater
    ? "Read the server's log, and its gateway's."
    : 'Check that the server has finished starting, and read its log.';
}

function answerOf(call: Call): string {
  if (!isDisguised(call)) return String(call.exchange?.request.status ?? 'nothing');
  return call.exchange?.reply?.kind === 'page' ? 'HTML, not FHIR,' : 'something that is not FHIR';
}

function describeExchange({ request: { verb = 'GET', url = '', status }, reply }: Exchange): string {
  return `${verb.toUpperCase()} ${clip(url, 200)} answered ${status ?? 'nothing'}${reply?.words ? `: ${reply.words}` : '.'}`;
}

function refused(first: Call, exchange: Exchange, { calls, servedOthers, tokenRefusal }: ServerOutage): Words {
  const { url = '' } = exchange.request;
  const where = first.target === 'token' ? withoutQuery(url) : (first.base ?? httpUrl(url)?.origin ?? url);
  const answers = [...new Set(calls.map(answerOf))].slice(0, 3).join(' or ');
  return {
    message: `${where} answered ${answers} to ${servedOthers ? plural(calls.length, 'request') : 'every request'}`,
    hint:
      tokenRefusal && first.target !== 'token'
        ? [`The tests had no token: ${describeExchange(tokenRefusal)}`]
        : [describeExchange(exchange), adviceFor(first, servedOthers)],
  };
}

export function describeServerOutage(fault: ServerOutage, audience: Audience): Words {
  const { calls, isConfirmed, servedOthers, hasEnded } = fault;
  const [first, last] = [calls[0], calls.at(-1)];
  if (!first || !last) throw new Error('a fault has no calls');
  const example = calls.find(({ answer }) => answer === 'no-connection') ?? first;
  const { message, hint } = example.exchange
    ? refused(example, example.exchange, fault)
    : unanswered(example, audience);
  if (!servedOthers) {
    const onPurpose =
      'If this script tests a failing server on purpose, set server_may_fail: true under comparison_config.';
    return {
      message: `${message}, so the server was not judged`,
      hint: example.exchange ? [...hint, onPurpose] : hint,
    };
  }
  const until = hasEnded ? (last.test === first.test ? '' : ` to ${audience.nameOf(last.test.result)}`) : ' on';
  const when = `${until ? 'from' : 'in'} ${audience.nameOf(first.test.result)}${until}`;
  const follows = isConfirmed ? 'so the server was not judged' : 'which may be an outage, so the server was not judged';
  return { message: `${message}, ${when}, ${follows}`, hint };
}
