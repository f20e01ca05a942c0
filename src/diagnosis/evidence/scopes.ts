// Whether a request asked for more than its token's SMART scopes allow.
import type { NamedValue } from '../../inferno/types.js';
import { asText } from '../../support/values.js';
import type { Exchange } from './exchange.js';

export interface Scope {
  /** A resource type, or `*`. */
  readonly type: string;
  /** What a granular scope limits it to. */
  readonly query: URLSearchParams;
}

/** The scopes for data that a test was told its token has. */
export function scopesIn(inputs: readonly NamedValue[]): Scope[] {
  const granted = inputs.filter(({ name }) => /(?:received|granted)_scopes?$/.test(name));
  return granted
    .flatMap(({ value }) => [...asText(value).matchAll(/\b(?:patient|user|system)\/(\w+|\*)\.[\w*]+(?:\?(\S*))?/g)])
    .map(([, type = '', query]) => ({ type, query: new URLSearchParams(query) }));
}

/** A search may give a token with or without its system. */
export const codeOf = (token: string): string => token.slice(token.lastIndexOf('|') + 1);

/** A read does not show whether its resource is within a granular scope, so it may be beyond it. */
export function isBeyond(scopes: readonly Scope[], { resourceType, query }: Exchange): boolean {
  const covers = (scope: Scope): boolean =>
    (scope.type === '*' || scope.type === resourceType) &&
    [...scope.query].every(([name, value]) => query.getAll(name).map(codeOf).includes(codeOf(value)));
  return resourceType !== undefined && scopes.length > 0 && !scopes.some(covers);
}
