import type { ShowsBodies } from '../inferno/bodies.js';
import type { Session } from '../inferno/session.js';
import type { Node } from '../script/node.js';
import type { SavedValue } from '../script/saves.js';
import type { Script } from '../script/script.js';
import type { Token } from '../script/template.js';
import type { Disposables } from '../support/disposables.js';
import type { Problem } from '../support/problem.js';
import type { CheckContext } from './preflight/context.js';
import type { ScriptLog } from './script-log.js';

/** The tests and groups that a partial run is for. */
export interface Selection {
  /** For a script, as reports name it. */
  readonly idsFor: (path: string) => readonly string[];
  /** Whether the last whole run of a script showed that a group works on what earlier ones found. */
  readonly needsEarlierTests: (path: string, id: string) => boolean;
  /** Filled with the ids that a script's runs cover. */
  readonly found: Set<string>;
}

/** What every script of a run shares. */
export interface Context extends CheckContext {
  /** What actions keep, or leave running, until the run ends. */
  perRun: Disposables;
  /** What commands get besides our own environment. It is known once Inferno is up. */
  commandEnv: () => Record<string, string> | undefined;
  pollTimeoutMs: number;
  pollIntervalMs?: number;
  longestPauseMs?: number;
  commandTimeoutMs: number;
  /** For a partial run. */
  selection?: Selection;
  showsBodies: ShowsBodies;
  /** The job is a test kit's own, where the tests are what changes. */
  isKitRepository: boolean;
  signal: AbortSignal;
  /** Aborts a moment after `signal`. */
  lateSignal: AbortSignal;
}

/** What an action is given. */
export interface ActionContext {
  script: Script;
  context: Context;
  /** For an action of `setup`: its whole entry. */
  entry?: Node;
  /** The step's own, in seconds. */
  timeout?: number;
  /** The one whose state matched. */
  session: Session;
  sessions: readonly Session[];
  /** What actions keep until the script ends. */
  perScript: Disposables;
  /** By name. */
  saved: Map<string, SavedValue>;
  /** The ids that a server chose for what `load` sent, each named by its type and its id in the files. */
  loadedIds: SavedValue[];
  /** The tokens, as they are written, that the script sends as credentials. */
  credentialTokens: ReadonlySet<string>;
  log: ScriptLog;
  valueOf: (token: Token) => string;
  warn: (problem: Problem) => void;
}

export type AfterAction = Pick<ActionContext, 'context' | 'perScript' | 'log'>;
