import type { Session } from '../inferno/session.js';
import type { NamedValue } from '../inferno/types.js';
import { linksIn, listLinks, type WaitLink } from '../inferno/wait-links.js';
import type { State } from '../inferno/watcher.js';
import { descriptorOf } from '../script/actions/index.js';
import { toJson } from '../script/node.js';
import { appliesTo, type Script, type Step } from '../script/script.js';
import { httpUrl } from '../support/http/urls.js';
import type { Details } from '../support/problem.js';
import { duration } from '../support/time.js';
import { asText } from '../support/values.js';
import { BrokeOff } from './endings.js';
import { adviceOnShift, shiftedIds } from './shifted-ids.js';

const ifWaiting = (session: Session, { status }: State): Session | undefined =>
  status === 'waiting' ? session : undefined;

/** A kit's scripts must also run under the Ruby CLI, which has only commands. */
function likelyCommand(outputs: NamedValue[]): string[] {
  const output = outputs.find(({ value }) => httpUrl(asText(value)));
  return output
    ? [`command: curl -sSL "{wait_outputs.${output.name}}" # the script's name must end in _with_commands.yaml`]
    : ['action: WAIT # or the command that ends it'];
}

/** The action that most likely ends a wait. */
function likelyAction(outputs: NamedValue[], links: WaitLink[]): string[] {
  const urls = [
    ...outputs.map(({ name, value }) => ({ token: `{wait_outputs.${name}}`, url: asText(value) })),
    ...links.map(({ url }, index) => ({ token: `{wait_links.${index + 1}}`, url })),
  ];
  const first = urls.find(({ url }) => httpUrl(url));
  if (!first) return ['action: WAIT # or the http or browser action that ends it'];
  if (!first.url.includes('response_type=')) return [`http: '${first.token}'`];
  return [
    'browser: # with the labels of your login page',
    `  - open: '${first.token}'`,
    "  - fill: { Username: alice, Password: '{inputs.portal_password}' }",
    '  - click: Sign in',
  ];
}

/** For a state whose step names it by the short id that it had before. */
function shiftedStep(session: Session, state: State, { steps }: Script): Details | undefined {
  const [former, runnable] = [...shiftedIds(session)].find(([, { id }]) => id === state.lastCompleted) ?? [];
  const name = steps.find(
    (step) => appliesTo(step, session.name) && step.status === state.status && step.lastCompleted?.text === former,
  )?.lastCompleted;
  return name && runnable && { ...name.at, hint: adviceOnShift(name.text, runnable) };
}

export async function unmatched(
  session: Session,
  state: State,
  previous: Step | undefined,
  script: Script,
  isKitRepository: boolean,
): Promise<BrokeOff> {
  const message = `unmatched state: no step is for the session "${session.name}" ${session.describe(state)}`;
  const shifted = shiftedStep(session, state, script);
  if (shifted) return new BrokeOff(message, shifted, ifWaiting(session, state));

  const runnable = session.tree.byId(state.lastCompleted);
  const keys = [
    script.sessions.length > 1 && `session: ${session.name}`,
    `status: ${state.status}`,
    runnable && `last_completed: ${runnable.shortId ?? 'suite'}`,
  ];
  const { wait } = state;
  const [outputs, links] = [wait?.outputs ?? [], await linksIn(wait?.result_message)];
  const endOfWait = isKitRepository ? likelyCommand(outputs) : likelyAction(outputs, links);
  const step = [...keys.filter(Boolean), ...(wait ? endOfWait : ['action: END_SCRIPT # or the next start_run'])];
  const hint = [
    `Add a step with ${keys.filter(Boolean).join(', ')}`,
    outputs.length > 0 && `The wait offers ${outputs.map(({ name }) => `{wait_outputs.${name}}`).join(', ')}`,
    `- ${step.join('\n  ')}`,
    ...(isKitRepository ? [] : listLinks(links)),
    wait?.result_message && `It says: ${wait.result_message.trim()}`,
  ];
  return new BrokeOff(message, { ...previous?.at, hint: hint.filter(Boolean).join('\n') }, ifWaiting(session, state));
}

/** The step that would do this one's work, and then start the run that a later step for the same state never gets to. */
function asSetup({ action }: Step, session: Session, state: State, steps: readonly Step[]): string[] {
  const entries = state.status === 'done' && 'node' in action && descriptorOf(action).asSetup?.(action.node);
  if (!entries) return [];
  const next = steps
    .filter((step) => session.matches(step, state))
    .map((step) => step.action)
    .find((own) => own.kind === 'start_run');
  const inputs = next?.inputs.map(({ name, node }) => `      ${name.text}: ${toJson(node)}`) ?? [];
  return [
    'To do it between two runs, make it the setup of the step that starts the next:',
    '- status: done',
    `  last_completed: '${session.tree.byId(state.lastCompleted)?.shortId ?? 'suite'}'`,
    ...(next?.session ? [`  session: ${session.name}`] : []),
    '  setup:',
    ...entries.map((entry) => `    - ${entry}`),
    '  start_run:',
    `    runnable: ${next ? `'${next.runnable.text}'` : '# the next test or group'}`,
    ...(next?.session ? [`    session: ${next.session.text}`] : []),
    ...(inputs.length > 0 ? ['    inputs:', ...inputs] : []),
  ];
}

export function loop(
  session: Session,
  state: State,
  step: Step,
  { steps }: Script,
  isKitRepository: boolean,
): BrokeOff {
  const message = `loop detected: the session "${session.name}" is again ${session.describe(state)}`;
  const hint = [
    "This step's action did not move it on. Check the action, or set next_poll_session to the session that it moves.",
    ...(isKitRepository ? [] : asSetup(step, session, state, steps)),
  ];
  return new BrokeOff(message, { ...step.at, hint: hint.join('\n') }, ifWaiting(session, state));
}

/** `aftermath` is the page, or the reply, that the step ended on. */
export function unended(session: Session, state: State, step: Step, afterMs: number, aftermath?: string): BrokeOff {
  const message = `the wait at ${session.label(state.lastCompleted)} did not end in the ${duration(afterMs)} after the ${step.action.kind} step`;
  const hint = [aftermath, 'If it is only slow, give this step a larger timeout.'].filter(Boolean).join('\n');
  return new BrokeOff(message, { ...step.at, hint }, session);
}
