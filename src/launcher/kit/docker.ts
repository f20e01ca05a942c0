import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hashOf } from '../../support/hash.js';
import { findProgram } from '../../support/programs.js';
import { sleep } from '../../support/time.js';
import type { ComposeService } from './compose.js';
import type { Processes } from './processes.js';

/** Before each further try to pull an image. */
const PULL_PAUSES_MS = [2000, 8000];
/** A registry gives these answers again, however often it is asked. */
const LASTING_REFUSAL = /manifest (for .* not found|unknown)|invalid reference|pull access denied/;
/** It fails unless the daemon answers. */
const ASK_DAEMON = ['docker', 'version', '--format', '{{.Server.Version}}'];

/** A container that is reached on a loopback port. */
export interface Container {
  readonly component: string;
  readonly image: string;
  readonly port: { readonly outer: number; readonly inner: number };
  readonly environment?: Record<string, string>;
  readonly volumes?: readonly string[];
  readonly command?: readonly string[];
  /** It decides the image. Our environment and volumes are laid over its own. */
  readonly compose?: ComposeService;
  /** Fills its volumes, while the image is fetched. */
  readonly prepare?: () => Promise<void>;
  /** What to do when it cannot be had. */
  readonly advice: string;
}

interface Commands {
  /** The first that succeeds ends the list. */
  fetch: string[][];
  run: string[];
  remove: string[];
}

const each = (flag: string, values: readonly string[] = []): string[] => values.flatMap((value) => [flag, value]);

function commandsFor(container: Container, scratch: string): Commands {
  const { component, image, port, compose, volumes = [], environment = {} } = container;
  const name = `inferno-regression-${component}-${hashOf(scratch)}`;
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
        ...each(
          '--env',
          Object.entries(environment).map((pair) => pair.join('=')),
        ),
        ...each('--volume', volumes),
        image,
        ...(container.command ?? []),
      ],
      remove: ['rm', '--force', name],
    };
  }
  // A later file's volume replaces the one with the same target.
  const override = join(scratch, `${component}.compose.json`);
  writeFileSync(override, JSON.stringify({ services: { [compose.service]: { volumes, environment } } }));
  const project = ['compose', '--project-name', name, '--file', compose.file, '--file', override];
  return {
    fetch: [[...project, 'pull', '--ignore-buildable', '--policy', 'missing', compose.service]],
    run: [...project, 'run', '--no-deps', '-T', ...common, compose.service],
    remove: [...project, 'down', '--remove-orphans', '--timeout', '0'],
  };
}

/** Fetches the image and starts it. Docker's client stays attached, so it has the log and ends with the container. */
export async function startContainer(
  container: Container,
  processes: Processes,
  scratch: string,
  dismissed: AbortSignal,
) {
  const { component, advice } = container;
  const { fetch, run, remove } = commandsFor(container, scratch);
  if (!findProgram('docker'))
    throw processes.blame(
      component,
      `the ${component} service needs Docker, and there is no docker on the PATH`,
      advice,
    );

  const fetchImage = async ([pauseMs, ...laterPauses]: number[]): Promise<void> => {
    for (const words of fetch)
      if (!(await processes.run(component, { words: ['docker', ...words], cwd: scratch }))) return;
    const isLasting = LASTING_REFUSAL.test(processes.logs.get(component)?.last(3) ?? '');
    if (await processes.run(component, { words: ASK_DAEMON, cwd: scratch })) {
      const remedy = 'Start it, as with "sudo systemctl start docker", and check that this user may reach it.';
      throw processes.blame(
        component,
        `the ${component} service needs Docker, whose daemon does not answer`,
        `${remedy}\n${advice}`,
      );
    }
    if (pauseMs === undefined || isLasting)
      throw processes.blame(component, `Docker could not fetch the image of the ${component} service`, advice);
    await sleep(pauseMs, dismissed);
    return fetchImage(laterPauses);
  };
  const fetching = processes.showing(
    `Fetching the image of the ${component} service`,
    component,
    fetchImage(PULL_PAUSES_MS),
    dismissed,
  );
  await Promise.all([fetching, container.prepare?.()]);
  dismissed.throwIfAborted();
  return processes.start(component, { words: ['docker', ...run], cwd: scratch, cleanUp: ['docker', ...remove] });
}
