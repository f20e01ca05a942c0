import { rubyJson } from '../support/encodings.js';
import { Failure } from '../support/problem.js';
import { asRecord, isBlank, tryJson } from '../support/values.js';
import type { InputDefinition, NamedValue } from './types.js';

/** A session's stored values. Inferno keeps their names in lower case. */
export class SessionData {
  private readonly values: Map<string, unknown>;

  /** A later entry replaces an earlier one. */
  constructor(entries: NamedValue[]) {
    this.values = new Map(entries.map(({ name, value }) => [name.toLowerCase(), value]));
  }

  toObject(): Record<string, unknown> {
    return Object.fromEntries(this.values);
  }

  toList(): NamedValue[] {
    return [...this.values].map(([name, value]) => ({ name, value }));
  }

  get(name: string): unknown {
    return this.values.get(name.toLowerCase());
  }
}

const AUTH_MODE_DEFAULTS = {
  use_discovery: 'true',
  pkce_support: 'enabled',
  pkce_code_challenge_method: 'S256',
  auth_request_method: 'GET',
};

export function credentialsIn(input: InputDefinition, value: unknown): Record<string, unknown> {
  const fields = isBlank(value) ? {} : asRecord(value);
  if (fields) return { ...fields };
  throw new Failure(`the input ${input.name} takes a mapping or a JSON object`, { cause: 'malformed' });
}

/** Fills in what Inferno's form would show for an `auth_info` input. */
function withAuthDefaults(input: InputDefinition, value: unknown): string {
  const fields = credentialsIn(input, value);
  for (const component of input.options?.components ?? []) {
    if (!Object.hasOwn(fields, component.name) && !isBlank(component.default))
      fields[component.name] = component.default;
  }
  const defaults: Record<string, string> = {
    auth_type: 'public',
    ...(input.options?.mode === 'auth' && AUTH_MODE_DEFAULTS),
  };
  if (fields.auth_type === 'asymmetric' || fields.auth_type === 'backend_services')
    defaults.encryption_algorithm = 'ES384';
  for (const [name, fallback] of Object.entries(defaults)) if (isBlank(fields[name])) fields[name] = fallback;
  return rubyJson(fields);
}

/** The given value, else the session's, else the default, else blank. */
export function chooseValue(input: InputDefinition, given: unknown, data: SessionData): unknown {
  return [given, data.get(input.name), input.default].find((value) => !isBlank(value)) ?? '';
}

/** The API applies no defaults, so a run is sent every input of its runnable. */
export function runInputs(
  inputs: InputDefinition[],
  given: ReadonlyMap<string, unknown>,
  data: SessionData,
): NamedValue[] {
  return inputs.map((input) => {
    const value = chooseValue(input, given.get(input.name), data);
    // Inferno would store it, and its worker would die on reading it.
    if (input.type === 'checkbox' && typeof value === 'string' && value !== '' && tryJson(value) === undefined) {
      throw new Failure(`the checkbox input ${input.name} takes a list`);
    }
    return { name: input.name, value: input.type === 'auth_info' ? withAuthDefaults(input, value) : value };
  });
}
