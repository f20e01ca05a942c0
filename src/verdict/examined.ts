// A session's results after its secrets are hidden, with the facts that they hold.
import { evidenceOf, type Evidence } from '../diagnosis/evidence/evidence.js';
import { repliesOf } from '../diagnosis/evidence/replies.js';
import { NO_ANSWERS, type Answers } from '../diagnosis/follow-ups/inquire.js';
import type { Result } from '../inferno/types.js';
import type { Execution, SessionResults } from '../orchestrator/execution.js';
import { redactResults, type Redacted } from '../support/secrets/redact.js';
import type { Policy } from './outcome.js';
import { secretsFor } from './session-comparison.js';

export interface ExaminedSession extends SessionResults {
  readonly redacted?: Redacted<readonly Result[]>;
  readonly redactedReplaced: Redacted<readonly Result[]>;
  readonly evidence: Evidence;
  readonly answers: Answers;
  /** How many were sent. */
  readonly followUpRequests: number;
}

export interface Examined extends Execution {
  readonly sessions: readonly ExaminedSession[];
}

/** The server has not been asked anything yet. */
export function withEvidence(sessionResults: SessionResults, execution: Execution, policy: Policy): ExaminedSession {
  const { session, results, replaced = [], data, requests } = sessionResults;
  const secrets = secretsFor(sessionResults, execution, policy);
  const redacted = results && redactResults(results, secrets);
  const replies = repliesOf(requests, secrets, policy.showsBodies);
  return {
    ...sessionResults,
    redacted,
    redactedReplaced: redactResults(replaced, secrets),
    evidence: evidenceOf(redacted, session.tree, redactResults(data.toList(), secrets), replies),
    answers: NO_ANSWERS,
    followUpRequests: 0,
  };
}
