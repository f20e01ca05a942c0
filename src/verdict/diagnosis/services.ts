// Outages of the services behind Inferno: its validator, the FHIRPath service and the terminology server.
import type { StoredResult } from '../../inferno/types.js';
import { error, type Problem } from '../../support/problem.js';
import { asText, clip, groupBy, plural } from '../../support/values.js';

/** Inferno's words when it cannot reach, or understand, its validator or FHIRPath service. */
const SERVICE_DOWN =
  /(?:to|from) (validator|evaluator|FHIRPath service) at |Error occurred in the (validator|FHIRPath service)\.|(Validator) response was an unexpected|(FHIRPath service) call failed/;

export function serviceDownIn({ result, result_message: message }: StoredResult): string {
  const [words] = (result === 'error' && SERVICE_DOWN.exec(message ?? '')) || [];
  return words ? (/validator/i.test(words) ? 'validator' : 'FHIRPath service') : '';
}

function serviceOutage(service: string, results: readonly StoredResult[]): Problem {
  const [words] = (results[0]?.result_message ?? '').replace(/^Error: /, '').split('\n');
  const [variable, log] =
    service === 'validator' ? ['FHIR_RESOURCE_VALIDATOR_URL', 'validator'] : ['FHIRPATH_URL', 'fhirpath'];
  const hint = [
    `This says nothing about your server. Inferno said: ${clip(words ?? '', 300)}`,
    `Check that it is up and has memory, and that ${variable} names it. With kit, read logs/${log}.log. Then run again.`,
  ].join('\n');
  return error(`the ${service} is down or failing, so ${plural(results.length, 'test')} could not be judged`, {
    hint,
    cause: 'validator',
  });
}

export const serviceOutages = (results: readonly StoredResult[]): Problem[] =>
  [...groupBy(results.filter(serviceDownIn), serviceDownIn)].map(([service, hit]) => serviceOutage(service, hit));

const ASKED_FOR_TERMINOLOGY = /terminology serv(?:er|ice)|performing tx|Error from (?:server|https?:\/\/\S+)/i;
const NOT_REACHED =
  /unable to connect|(?:error|failed) connecting|failed to connect|connect(?:ion)? (?:refused|reset|closed|timed out)|\btime(?:d |d-| )?out\b|Socket\w*Exception|UnknownHost|unable to resolve host|name or service not known|name resolution|no route to host|unreachable|unexpected end of stream|stream was reset|handshake|PKIX|service (?:temporarily )?unavailable|bad gateway|too many requests|internal server error|(?:HTTP|response|status|code)\W{1,3}(?:429|5\d\d)\b|error reading http response|unparseable html|capability statement/i;

/** A message about a bad code may name the terminology server too, and may quote any words of the resource. */
export function isTerminologyOutage(message: string): boolean {
  const asked = message.search(ASKED_FOR_TERMINOLOGY);
  if (asked < 0) return false;
  const ownWords = message
    .slice(Math.max(0, asked - 60))
    .replace(/(?<=(?:code|display|name|is|value|system|be|of) )(?:'[^']*'|"[^"]*")/gi, '');
  return NOT_REACHED.test(ownWords);
}

export function terminologyOutage(results: readonly StoredResult[]): Problem | undefined {
  const textsOf = ({ messages, result_message: summary }: StoredResult): string[] => [
    ...(messages ?? []).map(({ message }) => asText(message)),
    summary ?? '',
  ];
  const words = results.flatMap(textsOf).find(isTerminologyOutage);
  if (words === undefined) return undefined;
  const hint = [
    `This says nothing about your server. The validator said: ${clip(words.replace(/\s+/g, ' '), 300)}`,
    'Run again once it is back, with a new validator, since one remembers the failure. With kit, each run and retry has a new one.',
  ].join('\n');
  return error('the validator could not reach its terminology server, so codes were not judged', {
    hint,
    cause: 'terminology',
  });
}
