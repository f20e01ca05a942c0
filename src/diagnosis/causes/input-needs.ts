// The tests that the script keeps from passing.
import type { InputDefinition } from '../../inferno/types.js';
import { withoutQueries } from '../../support/http/urls.js';
import { clip, listed, plural } from '../../support/text.js';
import { asText } from '../../support/values.js';
import { briefOf } from '../evidence/brief.js';
import { asksForInput, inputMeantBy, isAboutTls, isAttestation } from '../evidence/kit-messages.js';
import { blankInputsOf, type TestFacts } from '../evidence/suite-tests.js';
import { shortIdOf, type Need } from './need.js';

const valueOf = ({ result }: TestFacts, input: string): string =>
  asText(result.inputs?.find(({ name }) => name === input)?.value);

/** A question with two answers, or a box to tick, that has not been answered with yes. */
function unansweredIn(test: TestFacts): InputDefinition | undefined {
  const { title = '', description = '', inputs = [] } = test.runnable ?? {};
  return inputs.find(
    (input) =>
      ['radio', 'checkbox'].includes(input.type ?? '') &&
      ['', 'false', '[]'].includes(valueOf(test, input.name)) &&
      isAttestation(`${test.id} ${title} ${description} ${input.title ?? ''} ${input.description ?? ''}`),
  );
}

function attestation(test: TestFacts): Need | undefined {
  const input = unansweredIn(test);
  const title = (tests: readonly TestFacts[]): string =>
    `Answer ${plural(tests.length, 'attestation')} in the script's inputs, such as ${input?.name ?? ''}: these tests only read the answer, and do not ask the server`;
  return input && { id: 'attestations', kind: 'input', title, detail: input.name };
}

function plainHttp({ summary, result }: TestFacts): Need | undefined {
  const urls = (result.inputs ?? []).map(({ value }) => asText(value));
  const url = urls.find((text) => text.startsWith('http://'));
  if (!url || !isAboutTls(summary)) return undefined;
  const title = `${url} is plain http, so the TLS tests cannot pass: test an https URL, or set INFERNO_DISABLE_TLS_TEST=true for Inferno to omit them`;
  return { id: 'plain-http', kind: 'input', title: () => title };
}

export const wasInterrupted = ({ result }: TestFacts): boolean => ['cancel', 'wait'].includes(result.result);

/** For a script that stopped at a step, with that step's own message. */
export function stoppedScript(message: string): Need {
  const [firstLine = ''] = withoutQueries(message).split('\n');
  return { id: 'script-stopped', kind: 'defect', title: () => `The script stopped: ${clip(firstLine, 200)}` };
}

function cancelled(test: TestFacts): Need | undefined {
  const title = ([first]: readonly TestFacts[]): string =>
    `Add a step that ends the wait in ${first ? shortIdOf(first) : 'a test'}: the run was cancelled there`;
  return wasInterrupted(test) ? { id: 'unended-wait', kind: 'input', title } : undefined;
}

/** By its name in a script. Without the test's inputs, only a quotation in the message can tell it. */
const wantedInputOf = (test: TestFacts): string | undefined =>
  inputMeantBy(test.summary, blankInputsOf(test)) ?? test.summary.tokens.find(({ form }) => form === 'quoted')?.text;

function missingInput(test: TestFacts, outputs: ReadonlySet<string>): Need | undefined {
  const input = test.result.result === 'skip' && asksForInput(test.summary) ? wantedInputOf(test) : undefined;
  // An input that another test gives as its output is not the script's to give.
  if (!input || outputs.has(input)) return undefined;
  const title = (tests: readonly TestFacts[]): string => {
    const inputs = tests.flatMap((other) => wantedInputOf(other) ?? []);
    return `Give the inputs that the script leaves out: ${listed(inputs, 4)}`;
  };
  return { id: 'missing-inputs', kind: 'input', title, detail: `${input}: ${briefOf(test.summary)}` };
}

/** `outputs` are the names of all the suite's outputs. */
export function inputNeedOf(test: TestFacts, outputs: ReadonlySet<string>): Need | undefined {
  const askedNothing = test.exchanges.length + test.usedExchanges.length === 0;
  return (
    cancelled(test) ??
    (askedNothing ? (plainHttp(test) ?? attestation(test) ?? missingInput(test, outputs)) : undefined)
  );
}
