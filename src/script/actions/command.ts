import { collecting, error, type Problem } from '../../support/problem.js';
import { inputText, toJson } from '../node.js';
import { savesOf } from '../saves.js';
import { scalar } from '../schema-parts.js';
import type { ActionDescriptor } from './descriptor.js';

export const command: ActionDescriptor = {
  schema: scalar('A shell command, with tokens. The file name must hold _with_commands.'),
  check(_, entry) {
    const problems: Problem[] = [];
    const saves = (entry && collecting(problems, () => savesOf(entry))) ?? [];
    const ofHeaders = saves.filter(({ header }) => header);
    return [...problems, ...ofHeaders.map(({ at }) => error('a command has no headers to save', at))];
  },
  describe: (node) => inputText(node),
  asSetup: (node) => [`{ command: ${toJson(node)} }`],
  isInRubyCli: true,
};
