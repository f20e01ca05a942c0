// The guides and terminology that the validator downloads, which take minutes.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { hashOf } from '../support/hash.js';
import { userCache } from '../support/user-cache.js';
import type { FolderCache } from './folder-cache.js';

export const packagesVolume = (): string => `${userCache('fhir')}:/home/ktor/.fhir`;

function packageNames(): string {
  const folder = userCache('fhir', 'packages');
  return existsSync(folder) ? readdirSync(folder).sort().join() : '';
}

/** `decidedBy` is what decides which packages are needed: the kit, its suites and the validator, but not the machine. */
export async function restorePackages(cache: FolderCache, decidedBy: unknown): Promise<void> {
  const folder = userCache('fhir');
  await cache.restore(`fhir-${hashOf(JSON.stringify(decidedBy))}`, [folder], packageNames);
  // The validator runs as a user of its own, who must be able to add to it.
  mkdirSync(join(folder, 'packages'), { recursive: true });
  spawnSync('chmod', ['-R', 'a+rwX', folder]);
}
