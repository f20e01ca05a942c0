import { error, type Problem } from '../support/problem.js';
import type { ExternalAction } from './actions/index.js';
import { child, itemsOf, keyAt, type Node } from './node.js';
import { oursAlone } from './ours-alone.js';

/** By the key that makes the kind of entry: those that mean nothing in it. */
const FOREIGN_KEYS = {
  command: ['url', 'load', 'method', 'headers', 'body', 'follow_redirects', 'expect_status', 'wait'],
  load: ['method', 'body', 'follow_redirects', 'wait'],
};

function readEntry(entry: Node, problems: Problem[]): ExternalAction {
  const [mainKey, foreign = []] = Object.entries(FOREIGN_KEYS).find(([key]) => child(entry, key)) ?? [];
  for (const key of foreign.filter((name) => child(entry, name)))
    problems.push(
      error(`${key} does not go with ${mainKey ?? ''}`, { ...keyAt(entry, key), hint: 'Give it an entry of its own.' }),
    );

  for (const key of ['unpack', 'ids', 'skip_refused'].filter((name) => child(entry, name) && !child(entry, 'load')))
    problems.push(error(`${key} goes only with load`, keyAt(entry, key)));

  const command = child(entry, 'command');
  if (command) return { kind: 'command', node: command, entry };
  if (entry.kind === 'mapping' && !child(entry, 'url'))
    problems.push(error(`this entry of setup needs the key "url"${mainKey ? ', the FHIR base' : ''}`, entry.at));
  return { kind: mainKey === 'load' ? 'load' : 'http', node: entry, entry };
}

/** Of a script or a step. */
export function readSetup(owner: Node, problems: Problem[]): ExternalAction[] {
  if (child(owner, 'setup')) problems.push(oursAlone('setup', owner));
  return itemsOf(child(owner, 'setup')).map((entry) => readEntry(entry, problems));
}
