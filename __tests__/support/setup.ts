import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export default function setup() {
  const folder = (process.env.TEST_SCRATCH = mkdtempSync(join(tmpdir(), 'inferno-test-')));
  return () => rmSync(folder, { recursive: true, force: true });
}
