// The guides and terminology that the validator downloads, which take minutes.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { promisify } from 'node:util';
import { hashOf } from '../../support/hash.js';
import { messageOf } from '../../support/problem.js';
import { userCache } from '../../support/user-cache.js';
import type { FolderCache } from './folder-cache.js';

export const packagesVolume = (): string => `${userCache('fhir')}:/home/ktor/.fhir`;

function packageNames(): string {
  const folder = userCache('fhir', 'packages');
  return existsSync(folder) ? readdirSync(folder).sort().join() : '';
}

const run = (program: string, ...words: string[]): Promise<string> =>
  promisify(execFile)(program, words, { timeout: 60_000 }).then(
    ({ stdout }) => stdout,
    (thrown: unknown) => messageOf(thrown),
  );

/**
 * The validator writes as a user of its own, whose files we can neither replace nor delete. Only root in a container can give
 * them back. It takes the owner from the folder, since rootless Docker has other numbers for users.
 */
async function reclaim(image: string): Promise<void> {
  const [folder, user] = [userCache('fhir'), process.getuid?.()];
  if (user && (await run('find', folder, '!', '-user', `${user}`, '-print', '-quit'))) {
    const command = 'chown -R "$(stat -c %u:%g /cache)" /cache';
    await run(
      'docker',
      'run',
      '--rm',
      '--user',
      '0',
      '--volume',
      `${folder}:/cache`,
      '--entrypoint',
      'sh',
      image,
      '-c',
      command,
    );
  }
}

/** The validator must be able to add to it. */
const openUp = (): Promise<string> => run('chmod', '-R', 'a+rwX', userCache('fhir'));

/** `decidedBy` is what decides which packages are needed: the kit, its suites and the validator, but not the machine. */
export async function restorePackages(cache: FolderCache, image: string, decidedBy: unknown): Promise<void> {
  mkdirSync(userCache('fhir', 'packages'), { recursive: true });
  // A job that was killed has left them as they were.
  await reclaim(image);
  const tidy = (): Promise<unknown> => reclaim(image).then(openUp);
  await cache.restore(`fhir-${hashOf(JSON.stringify(decidedBy))}`, [userCache('fhir')], packageNames, tidy);
  await openUp();
}
