import type { Session } from '../inferno/session.js';
import type { State } from '../inferno/watcher.js';
import { descriptorOf } from '../script/actions/index.js';
import type { Step } from '../script/script.js';

/** The session being polled, as it stands now. */
export interface Situation {
  readonly session: Pick<Session, 'matches'>;
  readonly state: State;
  /** The state in which this session last took a step. */
  readonly actedOn?: State;
  /** The state has lasted through the grace. */
  readonly isSettled: boolean;
  /** The step's time is up. */
  readonly isLate: boolean;
}

export type Move =
  | { readonly kind: 'take' | 'loop' | 'unended'; readonly step: Step }
  | { readonly kind: 'poll'; readonly step?: Step }
  | { readonly kind: 'unmatched' | 'time-out' };

/** What a script does next. */
export function nextMove(steps: readonly Step[], { session, state, actedOn, isSettled, isLate }: Situation): Move {
  const step = steps.find((candidate) => session.matches(candidate, state));
  const poll: Move = isLate ? { kind: 'time-out' } : { kind: 'poll', step };
  if (state.status === 'busy' || step?.action.kind === 'WAIT') return poll;

  if (step?.action.kind === 'NOOP') {
    const isDue = state.key !== actedOn?.key || (isSettled && !isLate);
    return isDue ? { kind: 'take', step } : poll;
  }
  const isSameAgain = state.status === actedOn?.status && state.lastCompleted === actedOn.lastCompleted;
  if (step && !isSameAgain) return { kind: 'take', step };

  // A page may take its time to send the browser back, and a server to call Inferno.
  const mayActLate = step && 'node' in step.action && descriptorOf(step.action).mayActLate;
  const isUnderWay = state.wait && state.key === actedOn?.key && mayActLate;
  if (step && isUnderWay) return isLate ? { kind: 'unended', step } : { kind: 'poll' };

  // A wait may end by itself, and a resumed run may still show the old one. Neither counts against the timeout.
  if (!isSettled && (step || state.status === 'waiting')) return { kind: 'poll' };
  return step ? { kind: 'loop', step } : { kind: 'unmatched' };
}
