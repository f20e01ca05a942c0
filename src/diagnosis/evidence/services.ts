// What messages say of the services behind Inferno: its validator, the FHIRPath service and the terminology server.
import type { StoredResult } from '../../inferno/types.js';
import { asText } from '../../support/values.js';
import { placeOf } from './place.js';

export interface ServiceFailure {
  readonly service: 'validator' | 'FHIRPath service';
  /** The service was not there, rather than at a loss over one resource. */
  readonly wasUnreachable: boolean;
}

/** Inferno's words when it cannot reach, or understand, its validator or FHIRPath service. */
const SERVICE_DOWN =
  /(?:to|from) (?:validator|evaluator|FHIRPath service) at |Error occurred in the (?:validator|FHIRPath service)\.|Validator response was an unexpected|FHIRPath service call failed/;
const UNREACHABLE = /(?:Connection failed|Unable to connect) to (?:validator|evaluator|FHIRPath)/;

/** Inferno says "Unable to connect" for any reply but a 200, and adds this to the messages when there was a reply. */
const ANSWERED = /Error occurred in the (?:validator|FHIRPath service)/;

export function serviceFailureIn(stored: StoredResult): ServiceFailure | undefined {
  const { result, result_message: message } = stored;
  const [words] = (result === 'error' && SERVICE_DOWN.exec(message ?? '')) || [];
  if (!words) return undefined;
  const service = /validator/i.test(words) ? 'validator' : 'FHIRPath service';
  return {
    service,
    wasUnreachable: UNREACHABLE.test(message ?? '') && !textsOf(stored).some((text) => ANSWERED.test(text)),
  };
}

/** Since its wrapper 1.0.82, the validator asks only a terminology server on https, at a public address. */
export const refusesTerminologyServer = (message: string): boolean =>
  /Refusing to fetch from non-https URL|non-public address/.test(message);

/** Java's exceptions for failed input or output, and OkHttp's. Those for a malformed URL are about a resource. */
const IO_EXCEPTION =
  /\b(?:javax?\.(?:net|io)\.(?!URISyntax|MalformedURL)|okhttp3\.|okio\.)|\b(?:IO|EOF|StreamReset|ConnectionShutdown)Exception\b|unexpected end of stream|stream was reset/;

/** A terminology server answers a question about a code with an issue, and gives a bare error when it has itself failed. */
const SERVER_ERROR =
  /\(class = SERVER_ERROR\)|Error parsing response message from |Error from https?:\/\/\S+ (?:Error|Exception)\b/;

/** A validator goes to the network only for terminology, and these stand in no message about a resource. */
const isNetworkFailure = (text: string): boolean =>
  IO_EXCEPTION.test(text) || SERVER_ERROR.test(text) || refusesTerminologyServer(text);
const ASKED_FOR_TERMINOLOGY = /terminology serv(?:er|ice)|performing tx|Error from (?:server|https?:\/\/\S+)/i;
const NOT_REACHED =
  /unable to connect|(?:error|failed) connecting|failed to connect|connect(?:ion)? (?:refused|reset|closed|timed out)|\btime(?:d |d-| |-)?out\b|\b[A-Z]\w+Exception|UnknownHost|unable to resolve host|name or service not known|name resolution|no route to host|unreachable|unexpected end of stream|stream was reset|handshake|PKIX|service (?:temporarily )?unavailable|bad gateway|too many requests|internal server error|(?:HTTP|response|status|code|Error from \S+)\W{1,3}(?:40[1378]|429|5\d\d)\b|error reading http response|unparseable html|capability statement/i;

/** A message about a bad code may name the terminology server too, and may quote any words of the resource. */
export function isTerminologyOutage(message: string): boolean {
  const ownWords = (text: string): string =>
    text.replace(/(?<=(?:code|display|name|is|value|system|be|of|provided) \(?)(?:'[^']*'|"[^"]*")/gi, '');
  if (isNetworkFailure(message) && isNetworkFailure(ownWords(message))) return true;
  const asked = message.search(ASKED_FOR_TERMINOLOGY);
  return asked >= 0 && NOT_REACHED.test(ownWords(message.slice(Math.max(0, asked - 60))));
}

const textsOf = ({ messages, result_message: summary }: StoredResult): string[] => [
  ...(messages ?? []).map(({ message }) => asText(message)),
  summary ?? '',
];

/** At any level, and under a test that passed too: the failure stands where an error about a code might have. */
export const terminologyFailureIn = (result: StoredResult): string | undefined =>
  textsOf(result).find((text) => isFromValidator(text, result) && isTerminologyOutage(text));

/** A kit's own message may quote an exception of the server under test. */
const isFromValidator = (text: string, result: StoredResult): boolean =>
  /^[A-Z][A-Za-z]+: /.test(text) || placeOf(text).location !== undefined || serviceFailureIn(result) !== undefined;

/** A profile against which the validator did not check a resource, since it does not have it. */
export interface UncheckedProfile {
  readonly url: string;
  readonly version?: string;
  /** The resource claims it in `meta.profile`. Otherwise the test asked for it. */
  readonly isClaimed: boolean;
  readonly message: string;
}

const UNCHECKED = /['"]?(https?:\/\/[^\s'"|]{1,300})(?:\|([^\s'"]{1,50}))?['"]? has not been checked because/;

export const uncheckedProfilesIn = (result: StoredResult): UncheckedProfile[] =>
  textsOf(result).flatMap((message) => {
    const [, url, version] = (message.includes('has not been checked') && UNCHECKED.exec(message)) || [];
    return url ? { url, version, isClaimed: placeOf(message).path.includes('meta'), message } : [];
  });

/** The canonical URLs of the profiles that a test's description or message links to. */
export const profilesNamedIn = (text: string): string[] =>
  text.match(/https?:\/\/[\w./-]{1,200}\/StructureDefinition\/[\w-]+/g) ?? [];

/** Inferno does not say which tests ask the validator, so their ids and titles must. */
export const isNamedAsValidation = (idAndTitle: string): boolean => /validat|conforms? to/i.test(idAndTitle);
