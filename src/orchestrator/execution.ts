import type { WholeRequests } from '../diagnosis/findings.js';
import type { SessionData } from '../inferno/run-inputs.js';
import type { Session } from '../inferno/session.js';
import type { Runnable } from '../inferno/tree.js';
import type { Result } from '../inferno/types.js';
import type { SavedValue } from '../script/saves.js';
import type { Script } from '../script/script.js';
import type { Problem } from '../support/problem.js';
import type { Secrets } from '../support/secrets/secrets.js';
import type { TakenStep } from './driver.js';

export type Ending = 'finished' | 'broke-off' | 'invalid' | 'failed' | 'timeout' | 'cancelled';

export const isComparable = (ending: Ending): boolean => ending === 'finished' || ending === 'broke-off';

/** What a session held when its script ended. */
export interface SessionResults {
  readonly session: Session;
  /** Absent when Inferno would not give them. */
  readonly results?: readonly Result[];
  /** Those that a later run replaced. */
  readonly replaced?: readonly Result[];
  readonly data: SessionData;
  /** The whole requests that were fetched from Inferno. */
  readonly requests: WholeRequests;

  /** In a partial run: the tests and groups that ran, which are all that is compared. */
  readonly selection?: readonly Runnable[];
  /** In a partial run: the tests that were asked for. Their groups may have to run whole. */
  readonly chosen?: readonly Runnable[];
}

/** What happened in one run of a script. */
export interface Execution {
  readonly script: Script;
  /** Of Inferno. */
  readonly baseUrl: string;
  /** All that came to be known as secret. */
  readonly secrets: Secrets;
  readonly saved: readonly SavedValue[];
  readonly durationMs: number;
  readonly ending: Ending;
  readonly problems: readonly Problem[];
  readonly steps: readonly TakenStep[];
  readonly sessions: readonly SessionResults[];
}
