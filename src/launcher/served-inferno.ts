import type { Inferno } from '../inferno/client.js';
import { waitUntilReady } from '../inferno/ready.js';
import type { Versions } from '../inferno/versions.js';
import type { Served } from './kit/served.js';
import type { Launcher } from './launcher.js';

/** An Inferno that `serve` keeps up. `env` is for a script's commands. */
export const servedInferno = (
  { versions, raisedErrorsFile }: Served,
  env: Record<string, string>,
  timeoutMs: number,
): Launcher => ({
  failed: new AbortController().signal,
  logs: new Map(),
  env,
  raisedErrorsFile,
  start: async (inferno: Inferno): Promise<Versions> => ({
    ...versions,
    version: await waitUntilReady(inferno, timeoutMs, { ifAbsent: 'Read what serve has printed.' }),
  }),
  stop: () => Promise.resolve([]),
});
