import type { Session } from '../inferno/session.js';
import type { NamedValue } from '../inferno/types.js';
import { linksIn, listLinks, type WaitLink } from '../inferno/wait-links.js';
import type { State } from '../inferno/watcher.js';
import { descriptorOf } from '../script/actions/index.js';
import { toJson } from '../script/node.js';
import type { Step } from '../script/script.js';
import { duration } from '../support/time.js';
import { httpUrl } from '../support/http/urls.js';
import { asText } from '../support/values.js';
import { BrokeOff } from './endings.js';

const ifWaiting = (session: Session, { status }: State): Session | undefined =>
  status === 'waiting' ? session : undefined;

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

export async function unmatched(
  session: Session,
  state: State,
  previous: Step | undefined,
  several: boolean,
): Promise<BrokeOff> {
  const runnable = session.tree.byId(state.lastCompleted);
  const keys = [
    several && `session: ${session.name}`,
    `status: ${state.status}`,
    runnable && `last_completed: ${runnable.shortId ?? 'suite'}`,
  ];
  const { wait } = state;
  const [outputs, links] = [wait?.outputs ?? [], await linksIn(wait?.result_message)];
  const step = [
    ...keys.filter(Boolean),
    ...(wait ? likelyAction(outputs, links) : ['action: END_SCRIPT # or the next start_run']),
  ];
  const hint = [
    `Add a step with ${keys.filter(Boolean).join(', ')}`,
    outputs.length > 0 && `The wait offers ${outputs.map(({ name }) => `{wait_outputs.${name}}`).join(', ')}`,
    `- ${step.join('\n  ')}`,
    ...listLinks(links),
    wait?.result_message && `It says: ${wait.result_message.trim()}`,
  ];
  const message = `unmatched state: no step is for the session "${session.name}" ${session.describe(state)}`;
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

export function loop(session: Session, state: State, step: Step, steps: readonly Step[]): BrokeOff {
  const message = `loop detected: the session "${session.name}" is again ${session.describe(state)}`;
  const hint = [
    "This step's action did not move it on. Check the action, or set next_poll_session to the session that it moves.",
    ...asSetup(step, session, state, steps),
  ];
  return new BrokeOff(message, { ...step.at, hint: hint.join('\n') }, ifWaiting(session, state));
}

/** `aftermath` is the page, or the reply, that the step ended on. */
export function unended(session: Session, state: State, step: Step, afterMs: number, aftermath?: string): BrokeOff {
  const message = `the wait at ${session.label(state.lastCompleted)} did not end in the ${duration(afterMs)} after the ${step.action.kind} step`;
  const hint = [aftermath, 'If it is only slow, give this step a larger timeout.'].filter(Boolean).join('\n');
  return new BrokeOff(message, { ...step.at, hint }, session);
}
