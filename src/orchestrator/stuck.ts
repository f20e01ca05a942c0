import type { Session } from '../inferno/session.js';
import type { State } from '../inferno/watcher.js';
import type { Step } from '../script/script.js';
import { BrokeOff } from './endings.js';

const ifWaiting = (session: Session, { status }: State): Session | undefined =>
  status === 'waiting' ? session : undefined;

export function unmatched(session: Session, state: State, previous: Step | undefined, several: boolean): BrokeOff {
  const runnable = session.tree.byId(state.lastCompleted);
  const keys = [
    several && `session: ${session.name}`,
    `status: ${state.status}`,
    runnable && `last_completed: ${runnable.shortId ?? 'suite'}`,
  ];
  const outputs = (state.wait?.outputs ?? []).map(({ name }) => `{wait_outputs.${name}}`);
  const hint = [
    `Add a step with ${keys.filter(Boolean).join(', ')}`,
    outputs.length > 0 && `The wait offers ${outputs.join(', ')}`,
    state.wait?.result_message && `It says: ${state.wait.result_message.trim()}`,
  ];
  const message = `unmatched state: no step is for the session "${session.name}" ${session.describe(state)}`;
  return new BrokeOff(message, { ...previous?.at, hint: hint.filter(Boolean).join('\n') }, ifWaiting(session, state));
}

export function loop(session: Session, state: State, step: Step): BrokeOff {
  const message = `loop detected: the session "${session.name}" is again ${session.describe(state)}`;
  const hint =
    "This step's action did not move it on. Check the action, or set next_poll_session to the session that it moves.";
  return new BrokeOff(message, { ...step.at, hint }, ifWaiting(session, state));
}
