import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export default function setup() {
  const folder = (process.env.TEST_SCRATCH = mkdtempSync(join(tmpdir(), 'inferno-test-')));
  // It can take ten seconds. Blocked for that long, vitest would miss the end of its last worker, and report a timeout.
  return () => rm(folder, { recursive: true, force: true });
}
