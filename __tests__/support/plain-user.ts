import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { temporaryFolder } from './project.js';

const NOBODY = 65_534;

/** A user who is not root, as on GitHub's runners: ourselves, or else "nobody", with a Node that they can reach. */
export function plainUser() {
  const isRoot = process.getuid() === 0;
  const own = (...folders) => isRoot && execFileSync('chown', ['-hR', `${NOBODY}:${NOBODY}`, ...folders]);
  const home = temporaryFolder();
  const node = join(home, 'node');
  copyFileSync(process.env.ACTION_NODE ?? process.execPath, node);
  chmodSync(dirname(home), 0o711);
  own(home);
  return { uid: isRoot ? NOBODY : undefined, home, node, own };
}
