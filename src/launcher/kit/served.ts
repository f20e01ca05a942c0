// `serve` leaves a note of what it keeps up, so that a command with `--kit` works beside it as it does alone.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { describeVersions, gemsOf, type Versions } from '../../inferno/versions.js';
import { portOf } from '../../support/http/urls.js';
import { collecting, Failure, type Problem } from '../../support/problem.js';
import { hideCredentials } from '../../support/secrets/by-place.js';
import { sleep } from '../../support/time.js';
import { userCache } from '../../support/user-cache.js';
import { asRecord } from '../../support/values.js';
import { writeAtomically } from '../../support/workspace.js';
import type { KitOutline } from './application.js';
import { fingerprintOf, type Fingerprint } from './own-code.js';
import type { KitSettings } from './settings.js';

export interface Served {
  readonly versions: Versions;
  readonly folder?: string;
  readonly outline: KitOutline;
  /** In which a script's commands find the kit's Ruby and gems. */
  readonly env: Record<string, string>;
  readonly raisedErrorsFile?: string;
  /** Of a folder, from just before it was loaded. */
  readonly fingerprint?: Fingerprint;
  /** When that loading began. */
  readonly loadedAt: number;
  /** Why the code with that fingerprint did not load. */
  readonly loadFailure?: Pick<Problem, 'message' | 'hint'>;
}

/** It asks `serve` to load a folder's code again. */
export const RELOAD_SIGNAL = 'SIGUSR2';

const notePath = (url: URL): string => userCache('served', `${url.hostname}-${portOf(url)}.json`);

/** Gives a function that takes the note away. With no place for one, `--kit` only finds the port in use. */
export function announce(url: URL, served: Served): () => void {
  const path = notePath(url);
  const note = { ...served, versions: { ...served.versions, isServed: true }, pid: process.pid };
  collecting([], () => {
    writeAtomically(path, JSON.stringify(note));
  });
  return () => {
    if (existsSync(path)) rmSync(path);
  };
}

function isAlive(pid: unknown): boolean {
  try {
    return typeof pid === 'number' && process.kill(pid, 0);
  } catch {
    return false;
  }
}

function fits({ versions, folder }: Served, wanted: KitSettings): boolean {
  const running = gemsOf(versions);
  const hasGems = wanted.gems.every(({ name, version }) =>
    running.some((gem) => gem.name === name && (version ?? gem.version) === gem.version),
  );
  const terminology = wanted.terminologyServer && hideCredentials(wanted.terminologyServer);
  return hasGems && folder === wanted.folder && terminology === versions.terminologyServer;
}

function readNote(url: URL): (Served & { pid: number }) | undefined {
  const path = notePath(url);
  const note = existsSync(path) ? asRecord(readFileSync(path, 'utf8')) : undefined;
  return isAlive(note?.pid) ? (note as unknown as Served & { pid: number }) : undefined;
}

/** Has `serve` load the folder again if that has changed, unless it has done so since `askedAt`. */
async function upToDate(url: URL, say: (line: string) => void, askedAt = Date.now()): Promise<Served | undefined> {
  const served = readNote(url);
  if (served?.folder === undefined) return served;
  const { code, gems } = await fingerprintOf(served.folder);
  if (gems !== served.fingerprint?.gems)
    throw new Failure("the kit's gems have changed since serve loaded it", {
      hint: 'Stop serve, and start it again.',
      cause: 'inferno',
    });
  const { loadFailure } = served;
  // The fingerprints never agree when a kit writes to its own folder as it loads.
  const isCurrent = code === served.fingerprint.code || served.loadedAt >= askedAt;
  if (isCurrent && loadFailure) throw new Failure(loadFailure.message, { hint: loadFailure.hint, cause: 'inferno' });
  if (isCurrent) return served;

  say("The kit's files have changed, so serve loads it again");
  process.kill(served.pid, RELOAD_SIGNAL);
  // Its own ready-timeout limits this wait.
  while (readNote(url)?.loadedAt === served.loadedAt) await sleep(50);
  return upToDate(url, say, askedAt);
}

/** It throws if `serve` has another kit there than the one that is wanted. */
export async function findServed(
  url: URL,
  wanted: KitSettings | undefined,
  say: (line: string) => void,
): Promise<Served | undefined> {
  const served = readNote(url);
  if (!served || !wanted || fits(served, wanted)) return upToDate(url, say);
  throw new Failure(`serve keeps another kit up at ${url.origin}: ${describeVersions(served.versions)}`, {
    hint: "Stop it, or start it again with this command's --kit and --terminology-server.",
    cause: 'inferno',
  });
}
