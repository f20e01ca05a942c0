import { existsSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { child, entriesOf, textOf } from '../script/node.js';
import { parseYaml } from '../script/yaml-tree.js';
import { hashOf } from '../support/hash.js';
import { collecting, Failure, type Problem } from '../support/problem.js';
import { findProgram } from '../support/programs.js';
import { readText } from '../support/text-file.js';
import type { Parts } from './parts.js';

/** A container that is reached on a loopback port. */
export interface Container {
  readonly part: string;
  readonly image: string;
  readonly port: { readonly outer: number; readonly inner: number };
  readonly environment?: readonly string[];
  readonly volumes?: readonly string[];
  readonly command?: readonly string[];
  /** Its service in a kit's compose file, which then decides the image and the environment. */
  readonly compose?: { readonly file: string; readonly service: string };
}

interface Commands {
  /** The first that succeeds ends the list. */
  fetch: string[][];
  run: string[];
  remove: string[];
}

const each = (flag: string, values: readonly string[] = []): string[] => values.flatMap((value) => [flag, value]);

/** The service in a kit's compose file whose image or name fits. */
export function composeService(folder: string | undefined, pattern: RegExp): Container['compose'] {
  const file = folder && join(folder, 'docker-compose.background.yml');
  if (!file || !existsSync(file)) return undefined;
  const problems: Problem[] = [];
  const root = collecting(problems, () => parseYaml(readText(file, basename(file)), []));
  if (problems[0]) throw new Failure(problems[0].message, { ...problems[0], file: basename(file) });
  const found = entriesOf(child(root, 'services')).find(({ name, node }) =>
    pattern.test(`${name.text} ${textOf(node, 'image')?.text ?? ''}`),
  );
  return found && { file, service: found.name.text };
}

function commandsFor(container: Container, scratch: string): Commands {
  const { part, image, port, compose, volumes = [] } = container;
  const name = `inferno-regression-${part}-${hashOf(scratch)}`;
  const common = ['--rm', '--name', name, '--publish', `127.0.0.1:${port.outer}:${port.inner}`];
  if (!compose) {
    return {
      fetch: [
        ['image', 'inspect', '--format', '{{.Id}}', image],
        ['pull', image],
      ],
      run: [
        'run',
        ...common,
        ...each('--env', container.environment),
        ...each('--volume', volumes),
        image,
        ...(container.command ?? []),
      ],
      remove: ['rm', '--force', name],
    };
  }
  // A later file's volume replaces the one with the same target.
  const override = join(scratch, `${part}.compose.json`);
  writeFileSync(override, JSON.stringify({ services: { [compose.service]: { volumes } } }));
  const project = ['compose', '--project-name', name, '--file', compose.file, '--file', override];
  return {
    fetch: [[...project, 'pull', '--ignore-buildable', '--policy', 'missing', compose.service]],
    run: [...project, 'run', '--no-deps', '-T', ...common, compose.service],
    remove: [...project, 'down', '--remove-orphans', '--timeout', '0'],
  };
}

/** Fetches the image and starts it. Docker's client stays attached, so it has the log and ends with the container. */
export async function startContainer(container: Container, parts: Parts, scratch: string, advice: string) {
  const { part } = container;
  const { fetch, run, remove } = commandsFor(container, scratch);
  if (!findProgram('docker'))
    throw parts.blame(part, `the ${part} service needs Docker, and there is no docker on the PATH`, advice);
  const fetchImage = async (): Promise<void> => {
    for (const words of fetch) if (!(await parts.run(part, { words: ['docker', ...words], cwd: scratch }))) return;
    throw parts.blame(part, `Docker could not fetch the image of the ${part} service`, advice);
  };
  await parts.showing(`Fetching the image of the ${part} service`, part, fetchImage());
  return parts.start(part, { words: ['docker', ...run], cwd: scratch, cleanUp: ['docker', ...remove] });
}
