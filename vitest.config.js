import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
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

/** These replace modules, so they can share them with no other file. */
const MOCKING = '__tests__/unit/{fault-schedules,validator-settings}.test.ts';

/** Each starts dozens of processes, or a browser. */
const SLOW =
  '__tests__/*/{accept-mode,accept-pull-request,base-branch,concurrency,github,hostile-text,lasting-faults,polling,report-*-browser,retries,shards,start-command,transient-faults}.test.ts';

/** Whole runs of US Core take most of the time, so their files start first. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLongest = ({ moduleId }) => Number(/(us-core|real-server)\.test\.ts$/.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isLongest(b) - isLongest(a));
  }
}

export default defineConfig({
  test: {
    sequence: { sequencer: LongestFirst },
    globalSetup: '__tests__/support/setup.ts',
    projects: [
      // These wait much for other processes. A worker loads the modules once, for all its files.
      project('simulated', ['unit', 'flows'], { maxWorkers: 6, isolate: false, exclude: [MOCKING, SLOW] }),
      project('simulated-clock', [], { maxWorkers: 6, include: [MOCKING] }),
      project('slow', [], { maxWorkers: 6, isolate: false, include: [SLOW] }),
      project('kits', ['kits'], { testTimeout: 1_800_000, hookTimeout: 1_800_000, sequence: { groupOrder: 2 } }),
      project('real', ['flows', 'real'], {
        globalSetup: '__tests__/support/setup-real.ts',
        maxWorkers: LANES,
        sequence: { groupOrder: 1 },
      }),
    ],
  },
});
