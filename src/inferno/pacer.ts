import { now } from '../support/time.js';

const SHORTEST_MS = 5;
const LONGEST_MS = 1000;
/** A change is seen within this share of the time that it took. */
const SHARE = 0.15;

/** Says how long to pause between polls: briefly after an action, up to a second on a long run. */
export class Pacer {
  private since = now();
  private waitSeen: string | undefined;

  constructor(private readonly fixedMs?: number) {}

  next({ key, run }: { key: string; run?: { status: string } }): number {
    // A new wait is moments from being recorded, however long the run took to reach it.
    if (run?.status === 'waiting' && key !== this.waitSeen) [this.waitSeen, this.since] = [key, now()];
    return this.fixedMs ?? Math.min(LONGEST_MS, Math.max(SHORTEST_MS, (now() - this.since) * SHARE));
  }
}
