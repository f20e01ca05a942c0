import { Failure, isError, toProblem, type Problem } from '../support/problem.js';
import { entriesOf, inputText, isNull } from './node.js';
import { parseYaml } from './yaml-tree.js';

/** An Inferno input set from outside the script. */
export interface WorkflowInput {
  /** `name`, or `SESSION.name`. */
  readonly key: string;
  readonly value: string;
  /** The value is the JSON of a YAML mapping or list. */
  readonly structured: boolean;
  readonly secret: boolean;
}

/** Reads `inputs` or `secret-inputs`. Errors in the second quote nothing from it. */
export function parseWorkflowInputs(text: string, secret: boolean): WorkflowInput[] {
  const problems: Problem[] = [];
  try {
    const root = parseYaml(text.replace(/\r\n?/g, '\n'), problems);
    if (!problems.some(isError) && (!root || isNull(root) || root.kind === 'mapping')) {
      return entriesOf(root).map(({ name, node }) => ({
        key: name.text,
        value: inputText(node),
        structured: node.kind !== 'scalar',
        secret,
      }));
    }
  } catch (thrown) {
    problems.push(toProblem(thrown));
  }
  const fault = problems.find(isError);
  const detail = fault ? `: line ${String(fault.line)}${secret ? ' is at fault' : `, ${fault.message}`}` : '';
  throw new Failure(`${secret ? 'secret-inputs' : 'inputs'} must be a YAML mapping of input names to values${detail}`, {
    hint: 'In a workflow, quote each value with toJSON, as in: token: ${{ toJSON(secrets.TOKEN) }}',
  });
}
