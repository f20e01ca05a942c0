import { chooseValue, type SessionData } from '../../inferno/run-inputs.js';
import { isSentAsGiven } from '../../inferno/token-renewal.js';
import { label, type Runnable } from '../../inferno/tree.js';
import { CREDENTIAL_FIELDS, type InputDefinition } from '../../inferno/types.js';
import { child, inputText, keyAt, type Node } from '../../script/node.js';
import type { StartRun } from '../../script/script.js';
import { isFixed } from '../../script/template.js';
import { suggest } from '../../support/nearest.js';
import { warning, type Details, type Problem } from '../../support/problem.js';
import { asRecord, asText, isBlank, tryJson } from '../../support/values.js';
import { checkHasToken } from './has-token.js';

/** What is known of a session's values before it runs. */
export interface KnownInputs {
  data: SessionData;
  /** The workflow's value for an input. */
  override: (name: string) => string | undefined;
  /** Credentials as the run would get them, if the script or the workflow has a word on them. */
  credentials: (input: InputDefinition, written: string | undefined) => Record<string, unknown> | undefined;
  /** The text of a value in the script, or of its file, unless a token decides it. */
  textOf: (node: Node) => string | undefined;
  /** In lower case, the names that the script's other runs set or output. */
  elsewhere: Set<string>;
}

function checkChoices({ name, type, options }: InputDefinition, value: string, at: Details): Problem[] {
  const choices = options?.list_options ?? [];
  if (choices.length === 0 || (type !== 'radio' && type !== 'checkbox')) return [];
  const picked = type === 'radio' ? [value] : tryJson(value);
  if (!Array.isArray(picked))
    return [warning(`the checkbox input ${name} takes a list`, { ...at, cannotPass: picked === undefined })];
  const values = choices.map((choice) => asText(choice.value));
  return picked
    .map(asText)
    .filter((item) => !values.includes(item))
    .map((item) => {
      const labelled = choices.find((choice) => choice.label === item);
      return warning(`"${item}" is not a value of the ${type} input ${name}`, {
        ...at,
        hint: suggest(labelled?.value ?? item, values),
      });
    });
}

/** What Inferno cannot store or load. They are left for it to refuse, since a later version may take them. */
function checkStorable(input: InputDefinition, value: string, node: Node | undefined, at: Details): Problem[] {
  const known = CREDENTIAL_FIELDS[input.type ?? ''];
  if (!known) return [];
  const fields = asRecord(value);
  if (!fields)
    return [warning(`the input ${input.name} takes a mapping or a JSON object`, { ...at, cannotPass: true })];
  return Object.keys(fields)
    .filter((field) => !known.includes(field))
    .map((field) => {
      const details = { ...(node && child(node, field) ? keyAt(node, field) : at), hint: suggest(field, known) };
      return warning(`the ${input.type ?? ''} input ${input.name} has no field "${field}"`, {
        ...details,
        cannotPass: true,
      });
    });
}

/** All are warnings: Inferno's API takes any of these, and a script may mean to test just that. */
export function checkInputs(action: StartRun, runnable: Runnable, known: KnownInputs): Problem[] {
  const declared = runnable.inputs.map(({ name }) => name);
  const problems = action.inputs
    .filter(({ name }) => !declared.includes(name.text))
    .map(({ name }) =>
      warning(`${label(runnable)} has no input "${name.text}"`, { ...name.at, hint: suggest(name.text, declared) }),
    );

  const writtenFor = (name: string): Node | undefined => action.inputs.find((entry) => entry.name.text === name)?.node;
  const givenFor = (name: string): string | undefined => {
    const node = writtenFor(name);
    return known.override(name) ?? (node && inputText(node));
  };
  const isEnabled = ({ enable_when: when }: InputDefinition): boolean => {
    const control = runnable.inputs.find(({ name }) => name === when?.input_name);
    return (
      !when ||
      (control !== undefined && asText(chooseValue(control, givenFor(control.name), known.data)) === when.value)
    );
  };

  for (const input of runnable.inputs) {
    const [node, given] = [writtenFor(input.name), givenFor(input.name)];
    const at = node?.at ?? action.runnable.at;
    const written = node && known.textOf(node);
    const values = [written, known.override(input.name), asText(known.data.get(input.name))];
    for (const value of values) if (value?.trim()) problems.push(...checkStorable(input, value, node, at));
    const isKnown = (!node || written !== undefined) && !known.elsewhere.has(input.name.toLowerCase());
    const credentials = isKnown && isSentAsGiven(input, runnable) && known.credentials(input, written);
    if (credentials) problems.push(...checkHasToken(input.name, credentials, at));
    if (given !== undefined && !isBlank(given)) {
      if (!node || isFixed(node)) problems.push(...checkChoices(input, given, at));
      // One with no value is locked because an earlier group gives it, and the script may leave that group out.
      const own = asText(chooseValue(input, undefined, known.data));
      if (input.locked && own !== '' && given !== own) {
        problems.push(warning(`the input ${input.name} is locked, so nobody could set it in Inferno's UI`, at));
      }
    } else if (
      !input.optional &&
      isEnabled(input) &&
      isBlank(chooseValue(input, given, known.data)) &&
      !known.elsewhere.has(input.name.toLowerCase())
    ) {
      const hint =
        "Give it under inputs, in a preset, or in the workflow's inputs. Tests that need it will be skipped.";
      problems.push(
        warning(`nothing supplies the required input ${input.name} of ${label(runnable)}`, { ...at, hint }),
      );
    }
  }
  return problems;
}
