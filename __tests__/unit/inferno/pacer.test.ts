import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { LONGEST_PAUSE_MS, Pacer } from '../../../src/inferno/pacer.js';

const RUNNING = { key: 'run', run: { status: 'running' } };

beforeEach(() => vi.useFakeTimers({ toFake: ['performance'] }));
afterEach(() => vi.useRealTimers());

it.each([
  ['an Inferno that others may use', undefined, [3, 50, 1000, 1000, 1000]],
  ['our own Inferno', LONGEST_PAUSE_MS.own, [3, 50, 200, 600, 1000]],
])('pauses longer as a run goes on, on %s', (_, longestMs, pauses) => {
  const pacer = new Pacer(undefined, longestMs);
  const pauseAfter = (ms) => {
    vi.advanceTimersByTime(ms);
    return pacer.next(RUNNING);
  };
  expect([0, 500, 9500, 50_000, 600_000].map(pauseAfter)).toEqual(pauses);
});

it('starts afresh at a new wait', () => {
  const pacer = new Pacer();
  vi.advanceTimersByTime(60_000);
  expect(pacer.next({ key: 'wait', run: { status: 'waiting' } })).toBe(3);
});

it("keeps to the user's interval, above the longest pause too", () => {
  expect(new Pacer(5000, LONGEST_PAUSE_MS.own).next(RUNNING)).toBe(5000);
});
