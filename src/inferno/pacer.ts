import { now } from '../support/time.js';

const SHORTEST_MS = 3;
const LONGEST_MS = 1000;

/** A tenth of the time so far during the first second, when most runs end, and growing faster after it. */
const pauseAfter = (ms: number): number => Math.max(SHORTEST_MS, 0.1 * ms, 0.3 * ms - 200);

/** Says how long to pause between polls: briefly after an action, up to a second on a long run. */
export class Pacer {
  private since = now();
  private waitSeen: string | undefined;

  constructor(private readonly fixedMs?: number) {}

  next({ key, run }: { key: string; run?: { status: string } }): number {
    // A new wait is moments from being recorded, however long the run took to reach it.
    if (run?.status === 'waiting' && key !== this.waitSeen) [this.waitSeen, this.since] = [key, now()];
    return this.fixedMs ?? Math.min(LONGEST_MS, pauseAfter(now() - this.since));
  }
}
