import type { Inferno } from '../inferno/client.js';
import { learnFromValues, readData } from '../inferno/learn-secrets.js';
import { overridesFor } from '../inferno/overrides.js';
import type { Session } from '../inferno/session.js';
import type { Result } from '../inferno/types.js';
import { linksFor, linksIn, listLinks } from '../inferno/wait-links.js';
import type { State } from '../inferno/watcher.js';
import type { SavedValue } from '../script/saves.js';
import type { Script } from '../script/script.js';
import { ownInput, type Token } from '../script/template.js';
import { followPath, keysOfPath } from '../support/json-path.js';
import { suggest } from '../support/nearest.js';
import { Failure } from '../support/problem.js';
import type { Secrets } from '../support/secrets/secrets.js';
import { asText, isBlank } from '../support/values.js';
import type { Context } from './context.js';

export async function offers({ wait }: State, { kind, name }: Token): Promise<boolean> {
  if (kind === 'wait_links') return linksFor(name, await linksIn(wait?.result_message)).length > 0;
  return wait !== undefined && (kind !== 'wait_outputs' || (wait.outputs ?? []).some((output) => output.name === name));
}

const noValue = ({ written }: Token, reason: string, hint?: string): Failure =>
  new Failure(`${written} has no value: ${reason}`, { hint });

async function linkValue(token: Token, message: Result['result_message'], test: string): Promise<string> {
  const links = await linksIn(message);
  const [url, ...others] = linksFor(token.name, links);
  if (url !== undefined && others.length === 0) return url;
  const count = url === undefined ? 'no link' : 'more than one link';
  const hint = links.length > 0 ? `Its links:\n${listLinks(links).join('\n')}` : 'It has no links.';
  throw noValue(token, `${count} in the message of ${test} fits "${token.name}"`, hint);
}

async function waitValue(token: Token, session: Session, inferno: Inferno, secrets: Secrets): Promise<string> {
  const { state } = session.watcher;
  const { wait } = state;
  if (!wait) throw noValue(token, `the session "${session.name}" is not waiting but ${session.describe(state)}`);

  const test = session.label(state.lastCompleted);
  if (token.kind === 'wait_links') return linkValue(token, wait.result_message, test);
  if (token.kind === 'result_message') {
    if (typeof wait.result_message === 'string') return wait.result_message;
    throw noValue(token, `${test} waits without a message`);
  }

  const outputs = wait.outputs ?? [];
  const output = outputs.find(({ name }) => name === token.name);
  if (!output)
    throw noValue(
      token,
      `${test} has no output "${token.name}"`,
      suggest(
        token.name,
        outputs.map(({ name }) => name),
      ),
    );
  const value = output.is_large
    ? await inferno.largeValue(session.id, wait.id, 'outputs', output.name)
    : asText(output.value);
  learnFromValues(secrets, session, [{ name: output.name, value }]);
  return value;
}

/** Follows `NAME.FIELD` through values that are, or hold, JSON. */
function lookUp(token: Token, path: string[], values: Record<string, unknown>, owner: string): string {
  const end = followPath(values, path);
  if ('value' in end && asText(end.value) !== '') return asText(end.value);
  const index = 'missingAt' in end ? end.missingAt : path.length - 1;
  const name = path[index] ?? '';
  const given = Object.entries(end.parent ?? {}).flatMap(([key, value]) => (asText(value) === '' ? [] : key));
  throw noValue(token, `${path[index - 1] ?? owner} has no "${name}"`, suggest(name, given));
}

/** An earlier request of the same action may save it, so it is looked up only when it is used. */
export function savedValue(token: Token, saved: ReadonlyMap<string, SavedValue>): string {
  const found = saved.get(token.name);
  if (!found) throw noValue(token, 'no request has saved it yet');
  return found.value;
}

/** The value of any other token for a session, in the state that it was last seen in. */
export async function tokenValue(
  token: Token,
  session: Session,
  script: Script,
  { inferno, inputs }: Context,
  secrets: Secrets,
): Promise<string> {
  const [name = '', ...fields] = keysOfPath(token.name);
  switch (token.kind) {
    case 'inferno_base_url':
      return `${inferno.url}/`;
    case 'session_id':
      return session.id;
    case 'session_data': {
      const data = await readData(secrets, session, inferno);
      return lookUp(token, [name.toLowerCase(), ...fields], data.toObject(), `the session "${session.name}"`);
    }
    case 'inputs': {
      const all = Object.fromEntries(inputs.map(({ key, value }) => [key, value]));
      const given = overridesFor(inputs, session.name, name).findLast(({ value }) => !isBlank(value));
      return lookUp(
        token,
        [given?.key ?? name, ...fields],
        given ? all : { ...all, [name]: ownInput(script, name) },
        'the workflow',
      );
    }
    default:
      return waitValue(token, session, inferno, secrets);
  }
}
