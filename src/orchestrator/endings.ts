import type { Session } from '../inferno/session.js';
import { Failure, type Details } from '../support/problem.js';

/** The script cannot go on, but its results are still compared. */
export class BrokeOff extends Failure {
  constructor(
    message: string,
    details: Details,
    /** Its run is cancelled first, as the Ruby CLI does, so that the same results are compared. */
    readonly cancelFirst?: Session,
  ) {
    super(message, details);
  }
}

export class TimedOut extends Failure {
  constructor(
    readonly session: Session,
    readonly afterMs: number,
    details: Details,
  ) {
    super('timed out', details);
  }
}

/** A request got no reply. */
export class Unanswered extends BrokeOff {
  constructor(
    message: string,
    details: Details,
    readonly reason: string,
  ) {
    super(message, details);
  }
}

/** Tests that `setup` was to prepare have not run, so nothing is compared. A server that does not answer was not judged. */
export function asSetupFailure(thrown: unknown, at: Details): unknown {
  if (!(thrown instanceof Failure) || thrown instanceof TimedOut) return thrown;
  const hint = 'Check the URL. If the server is only slow to start, give this request a wait.';
  const ofServer = thrown instanceof Unanswered && ({ hint, cause: 'server' } as const);
  return new Failure(`setup: ${thrown.message}`, { ...at, ...thrown.details, ...ofServer });
}

/** The script runs none of the tests that a partial run is for. */
export class NotSelected extends Error {}
