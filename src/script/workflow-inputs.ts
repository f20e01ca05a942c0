import { error, Failure, isError, toProblem, type Details, type Problem } from '../support/problem.js';
import { entriesOf, inputText, isNull, type Node } from './node.js';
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

/** YAML reads `{token:abc}`, and the `b` of `{token: a,b}`, as a key with no value. Keys are shown, so a secret must not become one. */
function strayKeyIn(node: Node | undefined): Details | undefined {
  const isBeforeColon = ({ source = '', column = 1, length = 0 }: Details): boolean =>
    /^\s*:/.test(source.slice(column - 1 + length));
  const stray = entriesOf(node).find(
    ({ name, node: value }) => /:\S/.test(name.text) || (isNull(value) && !isBeforeColon(name.at)),
  );
  const inner = node?.kind === 'list' ? node.items : entriesOf(node).map((entry) => entry.node);
  return stray?.name.at ?? inner.map(strayKeyIn).find(Boolean);
}

/** Reads `inputs` or `secret-inputs`. Errors in the second quote nothing from it. */
export function parseWorkflowInputs(text: string, secret: boolean): WorkflowInput[] {
  const problems: Problem[] = [];
  try {
    const root = parseYaml(text.replace(/\r\n?/g, '\n'), problems);
    const stray = secret ? strayKeyIn(root) : undefined;
    if (stray) problems.push(error('a key has no value', stray));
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
    hint: 'Put a space after each colon. In a workflow, quote each value with toJSON, as in: token: ${{ toJSON(secrets.TOKEN) }}',
  });
}
