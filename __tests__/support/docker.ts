import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { buildSync } from 'esbuild';
import { onPath } from './chromium.js';
import { readBody } from './http.js';
import { root, temporaryFolder } from './project.js';

export const VALIDATOR_USER = 4242;

export const asRoot = (...words) => execFileSync(process.getuid() === 0 ? 'env' : 'sudo', words);

/** A PATH like `path` that has the `docker` stand-in, and neither `redis-server` nor the programs in `without`. */
export function useDocker(path, without = []) {
  const [bin, state] = [temporaryFolder(), temporaryFolder()];
  const outfile = join(bin, 'docker.mjs');
  const banner = { js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);" };
  buildSync({
    entryPoints: [join(root, '__tests__/inferno/docker.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    banner,
  });
  writeFileSync(join(bin, 'docker'), `#!/bin/sh\nexec "\${DOCKER_NODE:-${process.execPath}}" ${outfile} "$@"\n`, {
    mode: 0o755,
  });

  const redis = onPath('redis-server');
  const taken = new Set(['docker', 'redis-server', ...without]);
  const folders = path.split(delimiter).map((folder) => {
    if (!['redis-server', ...without].some((name) => existsSync(join(folder, name)))) return folder;
    for (const name of readdirSync(folder))
      if (taken.size < taken.add(name).size) symlinkSync(join(folder, name), join(bin, name));
    return bin;
  });
  const first = temporaryFolder();
  symlinkSync(join(bin, 'docker'), join(first, 'docker'));

  return {
    env: { PATH: [first, ...folders].join(delimiter), DOCKER_STATE: state, DOCKER_REDIS: redis },
    folders: [bin, state, first],
    /** With it, the validator's files belong to a user of its own. It takes root, or sudo. */
    async startDaemon() {
      const server = createServer(async (request, response) => {
        const { giveToValidator: path, run } = JSON.parse(await readBody(request));
        asRoot(...(run ?? ['sh', '-c', `chown -R ${VALIDATOR_USER} "$0" && chmod -R go-w "$0"`, path]));
        response.end();
      });
      await once(server.listen({ path: join(state, 'daemon'), writableAll: true }), 'listening');
      return { close: () => (server.close(), server.closeAllConnections()) };
    },
    calls: () =>
      readFileSync(join(state, 'calls'), 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).join(' ')),
    containers: () => readdirSync(state).filter((name) => name.startsWith('container')),
  };
}
