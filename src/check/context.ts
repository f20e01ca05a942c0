import type { Inferno } from '../inferno/client.js';
import type { ScriptFolders } from '../inferno/script-files.js';
import type { WorkflowInput } from '../script/workflow-inputs.js';

/** What the checks against a server need. */
export interface CheckContext extends ScriptFolders {
  inferno: Inferno;
  graceMs: number;
  inputs: readonly WorkflowInput[];
  /** Filled with the keys of the `inputs` that a run declared. */
  usedInputs: Set<string>;
}
