import type { Problem } from '../support/problem.js';
import { child, itemsOf, textOf, type Node } from './node.js';
import { readRules, readSessions } from './read-sessions.js';
import { readSetup } from './read-setup.js';
import { readSteps } from './read-steps.js';
import type { Script } from './script.js';

export function readScript(root: Node, path: string, digest: string, problems: Problem[]): Script {
  const sessions = readSessions(root, path, problems);
  const steps = readSteps(root, sessions.length > 1, problems);
  const rules = itemsOf(child(child(root, 'comparison_config'), 'normalized_strings'));
  const replacements = rules.flatMap((rule) => textOf(rule, 'replacement')?.text ?? []);
  return {
    path,
    digest,
    sessions,
    setup: readSetup(root, problems),
    steps,
    rules: readRules(rules, problems),
    replacements,
    waitGroup: textOf(root, 'wait_group')?.text,
  };
}
