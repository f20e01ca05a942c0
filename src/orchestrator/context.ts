import type { Inquiry } from '../check/suites.js';
import type { Script } from '../script/script.js';
import type { Token } from '../script/template.js';
import type { Problem } from '../support/problem.js';
import type { ScriptLog } from './script-log.js';

/** What every script of a run shares. */
export interface Context extends Inquiry {
  /** Filled with what actions leave running, to be ended with the run. */
  background: { stop(): Promise<void> }[];
  /** What commands get besides our own environment. It is known once Inferno is up. */
  commandEnv: () => Record<string, string> | undefined;
  pollTimeoutMs: number;
  pollIntervalMs?: number;
  commandTimeoutMs: number;
  signal: AbortSignal;
  /** Aborts a moment after `signal`. */
  lateSignal: AbortSignal;
}

/** What an action is given. */
export interface Acting {
  script: Script;
  context: Context;
  log: ScriptLog;
  valueOf: (token: Token) => string;
  warn: (problem: Problem) => void;
}
