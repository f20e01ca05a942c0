import { hashOf } from '../support/hash.js';
import { LIMITS } from '../support/limits.js';
import { error, toProblem, warning, type Details, type Problem } from '../support/problem.js';
import { readText } from '../support/text-file.js';
import type { Workspace } from '../support/workspace.js';
import { checkShape } from './checks/shape.js';
import { checkSetup, checkSteps } from './checks/steps.js';
import { child, itemsOf, keyAt, textOf, type Node } from './node.js';
import { unpasted } from './pasted.js';
import { readRules, readSessions } from './read-sessions.js';
import { readSetup } from './read-setup.js';
import { readSteps } from './read-steps.js';
import type { Script } from './script.js';
import { parseYaml } from './yaml-tree.js';

/** `script` is there whenever the YAML parses, so that more can be checked. It may run only without errors. */
export interface ParsedScript {
  script?: Script;
  problems: Problem[];
}

const OLDER_KEYS = [
  ['sessions', 'suite_id', 'suite'],
  ['sessions', 'preset_id', 'preset'],
  ['steps', 'last_test', 'last_completed'],
] as const;

function olderKeys(root: Node): Problem[] {
  return OLDER_KEYS.flatMap(([list, key, current]) => {
    const first = itemsOf(child(root, list)).find((node) => child(node, key));
    const hint = `The Ruby CLI 1.6.0 reads only ${current}.`;
    return first ? [warning(`${key} is from an older script format`, { ...keyAt(first, key), hint })] : [];
  });
}

function readScript(root: Node, path: string, digest: string, problems: Problem[]): Script {
  const sessions = readSessions(root, path, problems);
  const steps = readSteps(root, sessions.length > 1, problems);
  const rules = itemsOf(child(child(root, 'comparison_config'), 'normalized_strings'));
  return {
    path,
    digest,
    sessions,
    setup: readSetup(root, problems),
    steps,
    rules: readRules(rules, problems),
    replacements: rules.flatMap((rule) => textOf(rule, 'replacement')?.text ?? []),
    waitGroup: textOf(root, 'wait_group')?.text,
  };
}

function parseAsWritten(text: string, path: string, digest: string): ParsedScript {
  const problems: Problem[] = [];
  let root: Node | undefined;
  try {
    root = parseYaml(text, problems);
  } catch (thrown) {
    return { problems: [toProblem(thrown)] };
  }
  if (root?.kind !== 'mapping') {
    const at: Details = { line: 1, ...root?.at, cause: 'malformed' };
    return { problems: [error('a script is a mapping with the keys sessions and steps', at)] };
  }
  const script = readScript(root, path, digest, problems);
  const outlined = script.sessions.length > 0 && child(root, 'steps');
  const stepProblems = outlined ? checkSteps(script, keyAt(root, 'steps')) : [];
  return {
    script,
    problems: [...checkShape(root), ...problems, ...olderKeys(root), ...checkSetup(script), ...stepProblems],
  };
}

/** Text that does not parse is worse than any other. */
const faultsIn = ({ script, problems }: ParsedScript): number =>
  script ? problems.filter(({ note }) => !note).length : Infinity;

/** A script that is right as it is written keeps every character. */
export function parseScript(text: string, path: string): ParsedScript {
  const digest = hashOf(text);
  const [written, plain] = [parseAsWritten(text, path, digest), unpasted(text)];
  const cleaned = plain && parseAsWritten(plain.text, path, digest);
  if (!plain || !cleaned || faultsIn(cleaned) >= faultsIn(written)) return written;
  const hint =
    'That comes of pasting from a web page or a chat. It is read as plain text, which the Ruby CLI would not do.';
  return {
    ...cleaned,
    problems: [warning(`this script has ${plain.had}`, { line: plain.line, hint }), ...cleaned.problems],
  };
}

export function parseScriptFile(path: string, workspace: Workspace): ParsedScript {
  try {
    return parseScript(readText(workspace.confine(path), workspace.name(path), LIMITS.scriptBytes), path);
  } catch (thrown) {
    return { problems: [{ ...toProblem(thrown), cause: 'malformed' }] };
  }
}
