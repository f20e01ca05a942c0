import { defineConfig } from 'vitest/config';
import { LANES } from './__tests__/support/lanes.js';

const project = (name, folders, more) => ({
  test: {
    name,
    include: folders.map((folder) => `__tests__/${folder}/*.test.ts`),
    testTimeout: 180_000,
    hookTimeout: 180_000,

    ...more,
  },
});

export default defineConfig({
  test: {
    globalSetup: '__tests__/support/setup.ts',
    projects: [
      // These mostly wait for other processes.
      project('simulated', ['unit', 'flows'], { maxWorkers: 7 }),
      project('real', ['flows', 'real'], {
        globalSetup: '__tests__/support/setup-real.ts',
        maxWorkers: LANES,
        sequence: { groupOrder: 1 },
      }),
    ],
  },
});
