import type { Inferno } from '../inferno/client.js';
import type { WorkflowInput } from '../script/workflow-inputs.js';
import type { ShellProcess } from '../support/shell.js';
import type { Workspace } from '../support/workspace.js';

/** What every script of a run shares. */
export interface Context {
  inferno: Inferno;
  workspace: Workspace;
  /** Where commands run. */
  workingDirectory: string;
  inputs: WorkflowInput[];
  /** Filled with the keys of the `inputs` that a run declared. */
  usedInputs: Set<string>;
  /** Filled with the commands that left something running, to be ended with the run. */
  background: ShellProcess[];
  pollTimeoutMs: number;
  pollIntervalMs?: number;
  commandTimeoutMs: number;
  /** How long a state that looks wrong must last before it counts. */
  graceMs: number;
  signal: AbortSignal;
  /** Aborts a moment after `signal`. */
  lateSignal: AbortSignal;
}
