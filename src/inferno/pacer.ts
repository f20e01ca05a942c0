import { now } from '../support/time.js';

const SHORTEST_MS = 3;
/** The longest pause in a run's first seconds. An Inferno that we started has nobody else to answer. */
export const LONGEST_PAUSE_MS = { shared: 1000, own: 200 };

/** A tenth of the time so far during the first second, when most runs end, and growing faster after it. */
const pauseAfter = (ms: number): number => Math.max(SHORTEST_MS, 0.1 * ms, 0.3 * ms - 200);

/** Says how long to pause between polls: briefly after an action, and longer on a long run. */
export class Pacer {
  private since = now();
  private waitSeen: string | undefined;

  constructor(
    private readonly fixedMs?: number,
    private readonly longestMs = LONGEST_PAUSE_MS.shared,
  ) {}

  next({ key, run }: { key: string; run?: { status: string } }): number {
    // A new wait is moments from being recorded, however long the run took to reach it.
    if (run?.status === 'waiting' && key !== this.waitSeen) [this.waitSeen, this.since] = [key, now()];
    const waitedMs = now() - this.since;
    // On a long run, a pause of a hundredth of its time is not noticed.
    const longestMs = Math.min(LONGEST_PAUSE_MS.shared, Math.max(this.longestMs, waitedMs / 100));
    return this.fixedMs ?? Math.min(longestMs, pauseAfter(waitedMs));
  }
}
