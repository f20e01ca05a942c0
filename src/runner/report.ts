import { isWorse, type Difference } from '../comparer/differences.js';
import type { TakenStep } from '../orchestrator/driver.js';
import type { Ending } from '../orchestrator/execute.js';
import { isError, type Problem } from '../support/problem.js';

export const PASSING = ['passed', 'flaky', 'known-error', 'updated'] as const;
export const OUTCOMES = [...PASSING, 'mismatch', 'no-baseline', 'timeout', 'error', 'invalid', 'cancelled'] as const;
export type Outcome = (typeof OUTCOMES)[number];

export const FAIL_ON = ['difference', 'regression', 'never'] as const;
export type FailOn = (typeof FAIL_ON)[number];

export interface FailingTest {
  id: string;
  shortId: string;
  title: string;
  result: string;
  message?: string;
  requests: string[];
  /** All of them; `requests` holds the first. */
  requestCount: number;
}

export interface SessionReport {
  name: string;
  id: string;
  url: string;
  expectedFile: string;
  /** Why an alternate expected file was chosen. */
  expectedReason?: string;
  /** Absent when nothing was compared. */
  matched?: boolean;
  /** Tests by their own status. */
  counts: Record<string, number>;
  failingTests: FailingTest[];
  differences: Difference[];
  /** Lines for `normalized_strings` that remove every difference. */
  suggestedRules: string[];
  /** In the report folder. */
  actualFile?: string;
  csvFile?: string;
  proposedFile?: string;
}

export interface Attempt {
  outcome: Outcome;
  /** How far the steps got. Absent when no session was asked for. */
  ending?: Ending;
  durationMs: number;
  problems: Problem[];
  sessions: SessionReport[];
  steps: TakenStep[];
}

export interface ScriptReport extends Attempt {
  /** Relative to the workspace, like every path here. */
  path: string;
  logFile?: string;
  /** The failed attempts before this one. */
  earlierAttempts?: Attempt[];
}

export interface Shard {
  index: number;
  total: number;
}

export interface Report {
  version: 1;
  conclusion: 'success' | 'failure';
  mode: 'run' | 'check';
  failOn: FailOn;
  durationMs: number;
  inferno?: { url: string; version: string };
  /** `scripts` and `digest` describe all the scripts of all the shards. */
  shard?: Shard & { scripts: number; digest: string };
  /** Of the run as a whole. An error here fails it. */
  problems: Problem[];
  scripts: ScriptReport[];
}

/** How the warning about a workflow input that no run declared begins. */
export const UNUSED_INPUT = 'no run used';

export const isPassing = ({ outcome }: Attempt): boolean => (PASSING as readonly Outcome[]).includes(outcome);

/** Whether a script fails the run. */
export function failsGate(script: ScriptReport, failOn: FailOn): boolean {
  if (script.outcome === 'cancelled') return true;
  if (isPassing(script) || failOn === 'never') return false;
  if (failOn === 'difference' || script.outcome !== 'mismatch') return true;
  return script.sessions.some(({ matched, differences }) => matched === undefined || differences.some(isWorse));
}

/** The one place where a run passes or fails. */
export function conclude(report: Omit<Report, 'version' | 'conclusion'>): Report {
  const fails = report.problems.some(isError) || report.scripts.some((script) => failsGate(script, report.failOn));
  return { version: 1, conclusion: fails ? 'failure' : 'success', ...report };
}

export const withoutRun = (outcome: Outcome, problems: Problem[]): Attempt => ({
  outcome,
  durationMs: 0,
  problems,
  sessions: [],
  steps: [],
});
