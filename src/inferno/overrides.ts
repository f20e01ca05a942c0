import type { WorkflowInput } from '../script/workflow-inputs.js';
import { rubyJson } from '../support/encodings.js';
import { isBlank } from '../support/values.js';
import { chooseValue, credentialsIn, type SessionData } from './run-inputs.js';
import { holdsCredentials, type InputDefinition } from './types.js';

/** The workflow's values for one input, weakest first: one aimed at the session beats one for all. */
export function overridesFor(inputs: readonly WorkflowInput[], session: string, name: string): WorkflowInput[] {
  return [name, `${session}.${name}`].flatMap((wanted) => inputs.filter(({ key }) => key === wanted));
}

/** Lays them over the script's value. A mapping merges into credentials; a blank value changes nothing. */
export function applyOverrides(
  input: InputDefinition,
  own: string | undefined,
  overrides: WorkflowInput[],
  data: SessionData,
): string | undefined {
  return overrides.reduce((below, { value, structured }) => {
    if (!structured || !holdsCredentials(input.type)) return isBlank(value) ? below : value;
    const given = Object.entries(credentialsIn(input, value)).filter(([, field]) => field === false || !isBlank(field));
    return rubyJson({ ...credentialsIn(input, chooseValue(input, below, data)), ...Object.fromEntries(given) });
  }, own);
}
