// A session's results after its secrets are hidden, with the facts that they hold.
import { evidenceOf, type Evidence } from '../diagnosis/evidence/evidence.js';
import { repliesOf } from '../diagnosis/evidence/replies.js';
import { NO_ANSWERS, type Answers } from '../diagnosis/follow-ups/inquire.js';
import { secretsIn } from '../inferno/learn-secrets.js';
import type { Result } from '../inferno/types.js';
import type { Execution, SessionResults } from '../orchestrator/execution.js';
import type { Problem } from '../support/problem.js';
import { redactResults, type Redacted } from '../support/secrets/redact.js';
import { Secrets } from '../support/secrets/secrets.js';
import type { Policy } from './outcome.js';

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
  /** The exceptions that the kit's endpoints and jobs raised meanwhile. */
  readonly raised?: readonly Problem[];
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

/** The names of the session's inputs that the user calls secret. */
export const secretNames = ({ session }: SessionResults, { secretKeys }: Policy): string[] =>
  secretKeys.map((key) => key.replace(`${session.name}.`, ''));

/** Secrets that share a name are numbered as results show them, which unlike the order of polls is the same each time. */
export function secretsFor(sessionResults: SessionResults, execution: Execution, policy: Policy): Secrets {
  const others = execution.sessions.flatMap((other) => [...(other.results ?? []), ...(other.replaced ?? [])]);
  return new Secrets(
    secretsIn([...(sessionResults.results ?? []), ...others], secretNames(sessionResults, policy)),
    execution.secrets,
  );
}
