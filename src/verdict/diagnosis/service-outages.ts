// Outages of the services behind Inferno: its validator, the FHIRPath service and the terminology server.
import { TERMINOLOGY_ADVICE, TERMINOLOGY_REFUSAL } from '../../inferno/terminology-server.js';
import type { Result, StoredResult } from '../../inferno/types.js';
import { asText, oneLine, plural } from '../../support/values.js';
import type { Voice, Words } from './server-words.js';

/** Inferno's words when it cannot reach, or understand, its validator or FHIRPath service. */
const SERVICE_DOWN =
  /(?:to|from) (validator|evaluator|FHIRPath service) at |Error occurred in the (validator|FHIRPath service)\.|(Validator) response was an unexpected|(FHIRPath service) call failed/;

export function serviceDownIn({ result, result_message: message }: StoredResult): string {
  const [words] = (result === 'error' && SERVICE_DOWN.exec(message ?? '')) || [];
  return words ? (/validator/i.test(words) ? 'validator' : 'FHIRPath service') : '';
}

/** The service was not there, rather than at a loss over one resource. */
export const wasUnreached = ({ result_message: message }: StoredResult): boolean =>
  /(?:Connection failed|Unable to connect) to (?:validator|evaluator|FHIRPath)/.test(message ?? '');

export function describeServiceOutage([first, ...others]: readonly Result[], { nameOf, quote }: Voice): Words {
  if (!first) throw new Error('an outage has no tests');
  const service = serviceDownIn(first);
  const [words = ''] = (first.result_message ?? '').replace(/^Error: /, '').split('\n');
  const [variable, log] =
    service === 'validator' ? ['FHIR_RESOURCE_VALIDATOR_URL', 'validator'] : ['FHIRPATH_URL', 'fhirpath'];
  return {
    message: `the ${service} is down or failing, so ${plural(others.length + 1, 'test')} could not be judged`,
    hint: [
      `This says nothing about your server. In ${nameOf(first)}, Inferno said: ${quote(words, 300)}`,
      terminologyFailureIn(first)?.match(TERMINOLOGY_REFUSAL)
        ? TERMINOLOGY_ADVICE
        : `Check that it is up and has memory, and that ${variable} names it. With kit, read logs/${log}.log. Then run again.`,
    ],
  };
}

/** A validator goes to the network only for terminology, and these stand in no message about a resource. */
const NOT_ASKED = new RegExp(
  String.raw`\bjavax?\.net\.|\(class = SERVER_ERROR\)|Error parsing response message from |${TERMINOLOGY_REFUSAL.source}`,
);
const ASKED_FOR_TERMINOLOGY = /terminology serv(?:er|ice)|performing tx|Error from (?:server|https?:\/\/\S+)/i;
const NOT_REACHED =
  /unable to connect|(?:error|failed) connecting|failed to connect|connect(?:ion)? (?:refused|reset|closed|timed out)|\btime(?:d |d-| |-)?out\b|\b[A-Z]\w+Exception|UnknownHost|unable to resolve host|name or service not known|name resolution|no route to host|unreachable|unexpected end of stream|stream was reset|handshake|PKIX|service (?:temporarily )?unavailable|bad gateway|too many requests|internal server error|(?:HTTP|response|status|code|Error from \S+)\W{1,3}(?:40[1378]|429|5\d\d)\b|error reading http response|unparseable html|capability statement/i;

/** A message about a bad code may name the terminology server too, and may quote any words of the resource. */
export function isTerminologyOutage(message: string): boolean {
  const ownWords = (text: string): string =>
    text.replace(/(?<=(?:code|display|name|is|value|system|be|of|provided) \(?)(?:'[^']*'|"[^"]*")/gi, '');
  if (NOT_ASKED.test(message) && NOT_ASKED.test(ownWords(message))) return true;
  const asked = message.search(ASKED_FOR_TERMINOLOGY);
  return asked >= 0 && NOT_REACHED.test(ownWords(message.slice(Math.max(0, asked - 60))));
}

/** At any level, and under a test that passed too: the failure stands where an error about a code might have. */
export const terminologyFailureIn = ({ messages, result_message: summary }: StoredResult): string | undefined =>
  [...(messages ?? []).map(({ message }) => asText(message)), summary ?? ''].find(isTerminologyOutage);

export function describeTerminologyOutage([first]: readonly Result[], { nameOf, quote }: Voice): Words {
  if (!first) throw new Error('an outage has no tests');
  const words = oneLine(quote(terminologyFailureIn(first) ?? '', 300));
  return {
    message: 'the validator could not reach its terminology server, so codes were not judged',
    hint: [
      `This says nothing about your server. In ${nameOf(first)}, the validator said: ${words}`,
      TERMINOLOGY_REFUSAL.test(words)
        ? TERMINOLOGY_ADVICE
        : 'Run again once it is back, with a new validator, since one remembers the failure. With kit, each run and retry has a new one.',
    ],
  };
}
