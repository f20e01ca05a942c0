import { sleep } from './time.js';

export type TryResult<T> = { readonly value: T } | { readonly thrown: unknown };

export interface RetryPolicy<T> {
  /**
   * How many milliseconds to pause before the next try, or `undefined` to end with this outcome. It may throw an error
   * that says more. `tries` counts those that have been made.
   */
  readonly pauseAfter: (outcome: TryResult<T>, tries: number) => number | undefined | Promise<number | undefined>;
  readonly signal?: AbortSignal;
}

/** Gives the last try's value, or throws what it threw. `attempt` gets the number of its try, from 1. */
export async function retry<T>(
  attempt: (tries: number) => Promise<T>,
  { pauseAfter, signal }: RetryPolicy<T>,
): Promise<T> {
  for (let tries = 1; ; tries++) {
    signal?.throwIfAborted();
    const outcome: TryResult<T> = await attempt(tries).then(
      (value) => ({ value }),
      (thrown: unknown) => ({ thrown }),
    );
    if ('thrown' in outcome) signal?.throwIfAborted();
    const pauseMs = await pauseAfter(outcome, tries);
    if (pauseMs !== undefined) await sleep(pauseMs, signal);
    else if ('thrown' in outcome) throw outcome.thrown;
    else return outcome.value;
  }
}

export const TOO_MANY_REQUESTS = 429;

/** A status with which the same request may succeed later. */
export const isTransientStatus = (status: number): boolean =>
  status >= 500 || status === 408 || status === TOO_MANY_REQUESTS;
