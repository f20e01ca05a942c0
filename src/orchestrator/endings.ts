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
