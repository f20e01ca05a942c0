import { expect, it } from 'vitest';
import { nextMove } from '../../../src/orchestrator/next-move.js';

const state = (status, key = 'new') => ({ status, lastCompleted: 't', key });
const session = { matches: (step, { status }) => step.status === status };
const [SETTLED, LATE] = [{ isSettled: true }, { isLate: true }];
const again = (status, key) => ({ actedOn: state(status, key) });

it.each([
  ['busy', undefined, {}, 'poll'],
  ['busy', undefined, LATE, 'time-out'],
  ['done', 'start_run', {}, 'take'],
  ['done', 'start_run', LATE, 'take'],
  ['done', undefined, {}, 'unmatched'],
  ['waiting', undefined, {}, 'poll'],
  ['waiting', undefined, LATE, 'poll'],
  ['waiting', undefined, SETTLED, 'unmatched'],
  ['waiting', 'WAIT', SETTLED, 'poll'],
  ['waiting', 'WAIT', LATE, 'time-out'],
  ['waiting', 'command', again('waiting'), 'poll'],
  ['waiting', 'command', { ...again('waiting', 'old'), ...SETTLED }, 'loop'],
  ['waiting', 'command', again('done'), 'take'],
  ['waiting', 'NOOP', again('waiting', 'old'), 'take'],
  ['waiting', 'NOOP', again('waiting'), 'poll'],
  ['waiting', 'NOOP', { ...again('waiting'), ...SETTLED }, 'take'],
  ['waiting', 'NOOP', { ...again('waiting'), ...SETTLED, ...LATE }, 'time-out'],
])('when %s, with a step to %s and %j, the move is %s', (status, kind, more, move) => {
  const steps = kind ? [{ status, action: { kind } }] : [];
  expect(nextMove(steps, { session, state: state(status), ...more }).kind).toBe(move);
});
