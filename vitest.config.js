import { defineConfig } from 'vitest/config';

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
      project('simulated', ['unit', 'flows'], { maxWorkers: 4 }),
      // One at a time: they share an Inferno, whose waits and FHIR server are common to all sessions.
      project('real', ['flows', 'real'], {
        globalSetup: '__tests__/support/setup-real.ts',
        fileParallelism: false,
        sequence: { groupOrder: 1 },
      }),
    ],
  },
});
