import type { Inferno } from '../inferno/client.js';
import type { Session } from '../inferno/session.js';
import type { State } from '../inferno/watcher.js';
import type { Token } from '../script/template.js';
import { learnFromValues } from '../secrets/learn.js';
import type { Secrets } from '../secrets/secrets.js';
import { suggest } from '../support/nearest.js';
import { Failure } from '../support/problem.js';
import { asText } from '../support/values.js';

export const offers = ({ wait }: State, { output }: Token): boolean =>
  wait !== undefined && (output === undefined || (wait.outputs ?? []).some(({ name }) => name === output));

/** The value of a token for a session, in the state that it was last seen in. */
export async function tokenValue(token: Token, session: Session, inferno: Inferno, secrets: Secrets): Promise<string> {
  if (token.kind === 'inferno_base_url') return `${inferno.url}/`;
  if (token.kind === 'session_id') return session.id;
  const { state } = session.watcher;
  const { wait } = state;
  if (!wait)
    throw new Failure(
      `${token.written} has no value: the session "${session.name}" is not waiting but ${session.describe(state)}`,
    );
  const test = session.label(state.lastCompleted);
  if (token.output === undefined) {
    if (typeof wait.result_message === 'string') return wait.result_message;
    throw new Failure(`${token.written} has no value: ${test} waits without a message`);
  }
  const outputs = wait.outputs ?? [];
  const output = outputs.find(({ name }) => name === token.output);
  if (output) {
    const value = output.is_large
      ? await inferno.largeValue(session.id, wait.id, 'outputs', output.name)
      : asText(output.value);
    learnFromValues(secrets, session, [{ name: output.name, value }]);
    return value;
  }
  const hint = suggest(
    token.output,
    outputs.map(({ name }) => name),
  );
  throw new Failure(`${token.written} has no value: ${test} has no output "${token.output}"`, { hint });
}
