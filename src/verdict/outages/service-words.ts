// What to say of an outage of the services behind Inferno: its validator, the FHIRPath service and the terminology server.
import { refusesTerminologyServer, serviceFailureIn, terminologyFailureIn } from '../../diagnosis/evidence/services.js';
import { TERMINOLOGY_ADVICE } from '../../diagnosis/terminology-server.js';
import type { Result } from '../../inferno/types.js';
import { clip, oneLine, plural } from '../../support/text.js';
import type { Audience, Words } from './server-words.js';

const NOT_THE_SERVER = 'This says nothing about the server under test.';

export function describeServiceOutage([first, ...others]: readonly Result[], { nameOf }: Audience): Words {
  if (!first) throw new Error('an outage has no tests');
  const service = serviceFailureIn(first)?.service ?? 'validator';
  const [words = ''] = (first.result_message ?? '').replace(/^Error: /, '').split('\n');
  const [variable, log] =
    service === 'validator' ? ['FHIR_RESOURCE_VALIDATOR_URL', 'validator'] : ['FHIRPATH_URL', 'fhirpath'];
  const mayLackGuide = service === 'validator' && !serviceFailureIn(first)?.wasUnreachable;
  const check = mayLackGuide
    ? "It answered with an error, as it does when it lacks the suite's guide. Check that it can download the guide, or finds its package in data/igs, and that it has memory."
    : `Check that it is up and has memory, and that ${variable} names it.`;
  return {
    message: `the ${service} is down or failing, so ${plural(others.length + 1, 'test')} could not be judged`,
    hint: [
      `${NOT_THE_SERVER} In ${nameOf(first)}, Inferno said: ${clip(words, 300)}`,
      refusesTerminologyServer(terminologyFailureIn(first) ?? '')
        ? TERMINOLOGY_ADVICE
        : `${check} With kit, read logs/${log}.log. Then run again.`,
    ],
  };
}

/** `messages` are the validator's, by result. */
export function describeMissingGuide(
  [first, ...others]: readonly Result[],
  messages: ReadonlyMap<Result, string>,
  { nameOf }: Audience,
): Words {
  if (!first) throw new Error('an outage has no tests');
  return {
    message: `the validator lacks the suite's profiles, so ${plural(others.length + 1, 'test')} could not be judged`,
    hint: [
      `${NOT_THE_SERVER} In ${nameOf(first)}, the validator said: ${oneLine(clip(messages.get(first) ?? '', 400))}`,
      "Check that it can download the suite's guide, or finds its package in data/igs. With kit, read logs/validator.log. Then run again.",
    ],
  };
}

export function describeTerminologyOutage([first]: readonly Result[], { nameOf }: Audience): Words {
  if (!first) throw new Error('an outage has no tests');
  const words = oneLine(clip(terminologyFailureIn(first) ?? '', 300));
  return {
    message: 'the validator could not reach its terminology server, so codes were not judged',
    hint: [
      `${NOT_THE_SERVER} In ${nameOf(first)}, the validator said: ${words}`,
      refusesTerminologyServer(words)
        ? TERMINOLOGY_ADVICE
        : 'Run again once it is back, with a new validator, since one remembers the failure. With kit, each run and retry has a new one.',
    ],
  };
}
