// Which scripts, attempts and sessions reports show, and in which order.
import type { RecordedExchange } from '../inferno/recorded-exchange.js';
import type { FailingTest } from '../verdict/report.js';
import { basename } from 'node:path';
import type { Difference } from '../comparer/differences.js';
import { unfolded } from '../comparer/change-groups.js';
import { failsGate } from '../verdict/conclusion.js';
import { type Attempt, type Report, type ScriptReport, type SessionReport } from '../verdict/report.js';

/** Those that fail the run, then others that need a look, then plain passes. */
export function byUrgency({ scripts, failOn }: Report): ScriptReport[] {
  const urgency = (script: ScriptReport): number => {
    if (script.outcome === 'cancelled' && script.sessions.length === 0) return 2;
    if (!failsGate(script, failOn)) return script.outcome === 'passed' ? 4 : 3;
    const isMild = script.outcome === 'mismatch' && !failsGate(script, 'regression');
    return isMild ? 1 : 0;
  };
  return scripts.toSorted((a, b) => urgency(a) - urgency(b));
}

/** What tells a session from the report's others, to put after a title. */
export function ownerOf({ name }: SessionReport, { path, sessions }: ScriptReport, { scripts }: Report): string {
  const owner = [scripts.length > 1 && basename(path), sessions.length > 1 && name].filter(Boolean).join(', ');
  return owner && ` (${owner})`;
}

/** The attempts worth showing, each with a caption: for a flaky script, the one that failed. */
export function attemptsOf(script: ScriptReport): { attempt: Attempt; caption?: string }[] {
  const earlier = script.outcome === 'flaky' ? (script.earlierAttempts ?? []) : [];
  return [
    ...earlier.map((attempt, index) => ({ attempt, caption: `Attempt ${index + 1} ended as ${attempt.outcome}` })),
    { attempt: script },
  ];
}

export const shownSessions = ({ scripts }: Report): SessionReport[] =>
  scripts.flatMap(attemptsOf).flatMap(({ attempt }) => attempt.sessions);

export const shownDifferences = (report: Report): Difference[] => shownSessions(report).flatMap(unfolded);

export const faultyExchangeOf = ({ exchanges = [], requestId }: FailingTest): RecordedExchange | undefined =>
  exchanges.find(({ id }) => id === requestId);
