import { DEFAULT_URL, givenUrl, parseBaseUrl } from '../inferno/address.js';
import { Inferno } from '../inferno/client.js';
import { resolveSession, type SessionRequest, type SessionNames } from '../inferno/session-request.js';
import { Refusal } from '../inferno/transport.js';
import type { SessionJson } from '../inferno/types.js';
import type { Text } from '../script/node.js';
import type { Options } from '../support/options.js';
import { Failure, type Problem } from '../support/problem.js';
import { readAuthorities, trustAlso } from '../support/http/trust.js';
import type { Invocation } from './command-spec.js';

/** For single calls: a slow reply gets the Ruby CLI's ten minutes, a failing Inferno a few seconds. */
export function connect(options: Options, url = givenUrl(options) ?? DEFAULT_URL): Inferno {
  trustAlso(readAuthorities(options, process.cwd()));
  return new Inferno(parseBaseUrl(url), { budgetMs: 600_000, retryMs: 3000 });
}

const isNotFound = (thrown: unknown): boolean => thrown instanceof Refusal && thrown.status === 404;

export function fetchSession(inferno: Inferno, id: string): Promise<SessionJson> {
  return inferno.session(id).catch((thrown: unknown) => {
    throw isNotFound(thrown) ? new Failure(`Inferno at ${inferno.url} has no session "${id}"`) : thrown;
  });
}

/** A name from the command line, which has no place in a file. */
export const typed = (text: string): Text => ({ text, at: {} });

/** Resolves what the flags ask of a new session, and throws the first thing that is wrong. */
export async function sessionRequestFrom(
  call: Invocation,
  inferno: Inferno,
  wanted: Omit<SessionNames, 'options'>,
): Promise<SessionRequest> {
  const options = [...call.pairs('suite-options')].map(([name, value]) => ({ name: typed(name), value: typed(value) }));
  const problems: Problem[] = [];
  const resolved = resolveSession(await inferno.suites(), { ...wanted, options }, problems);
  const [fault] = problems;
  if (!resolved || fault) throw new Failure(fault?.message ?? 'no such suite', fault);
  return resolved;
}
