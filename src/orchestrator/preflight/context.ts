import type { Inferno } from '../../inferno/client.js';
import type { FileContext } from '../../inferno/script-files.js';
import type { WorkflowInput } from '../../script/workflow-inputs.js';

/** What the checks against an Inferno need. */
export interface CheckContext extends FileContext {
  inferno: Inferno;
  graceMs: number;
  inputs: readonly WorkflowInput[];
  /** Filled with the keys of the `inputs` that a run declared. */
  usedInputs: Set<string>;
}
