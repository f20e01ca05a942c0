import { DEFAULT_URL, givenUrl, parseBaseUrl } from '../inferno/address.js';
import { Inferno } from '../inferno/client.js';
import { Refusal } from '../inferno/transport.js';
import type { SessionJson } from '../inferno/types.js';
import type { Text } from '../script/node.js';
import type { Options } from '../support/options.js';
import { Failure } from '../support/problem.js';

/** For single calls: a slow reply gets the Ruby CLI's ten minutes, a failing server a few seconds. */
export const connectTo = (url: string): Inferno => new Inferno(parseBaseUrl(url), { budgetMs: 600_000, retryMs: 3000 });

export const connect = (options: Options): Inferno => connectTo(givenUrl(options) ?? DEFAULT_URL);

const isNotFound = (thrown: unknown): boolean => thrown instanceof Refusal && thrown.status === 404;

export function fetchSession(inferno: Inferno, id: string): Promise<SessionJson> {
  return inferno.session(id).catch((thrown: unknown) => {
    throw isNotFound(thrown) ? new Failure(`Inferno at ${inferno.url} has no session "${id}"`) : thrown;
  });
}

/** A name from the command line, which has no place in a file. */
export const typed = (text: string): Text => ({ text, at: {} });
