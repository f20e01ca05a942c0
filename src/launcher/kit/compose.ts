import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { child, entriesOf, inputText, itemsOf, textOf, type Node } from '../../script/node.js';
import { parseYaml } from '../../script/yaml-tree.js';
import { collecting, Failure, type Problem } from '../../support/problem.js';
import { readText } from '../../support/text-file.js';

/** A service in a kit's compose file. */
export interface ComposeService {
  readonly file: string;
  readonly service: string;
  readonly image: string;
  readonly environment: Partial<Record<string, string>>;
}

/** It is a mapping, or a list of `NAME=value`. */
function environmentOf(node: Node | undefined): ComposeService['environment'] {
  if (node?.kind === 'mapping')
    return Object.fromEntries(entriesOf(node).map((entry) => [entry.name.text, inputText(entry.node)]));
  const pairs = itemsOf(node).map((item) => inputText(item).split(/=(.*)/s));
  return Object.fromEntries(pairs.map(([name = '', value]) => [name, value]));
}

/** The one whose image or name fits. */
export function composeService(folder: string | undefined, pattern: RegExp): ComposeService | undefined {
  const file = folder && join(folder, 'docker-compose.background.yml');
  if (!file || !existsSync(file)) return undefined;
  const problems: Problem[] = [];
  const root = collecting(problems, () => parseYaml(readText(file, basename(file)), []));
  if (problems[0]) throw new Failure(problems[0].message, { ...problems[0], file: basename(file) });
  return entriesOf(child(root, 'services'))
    .map(({ name, node }) => ({
      file,
      service: name.text,
      image: textOf(node, 'image')?.text ?? '',
      environment: environmentOf(child(node, 'environment')),
    }))
    .find(({ service, image }) => pattern.test(`${service} ${image}`));
}
