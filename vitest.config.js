import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { LANES } from './__tests__/support/lanes.js';

const tests = (...patterns) => patterns.map((pattern) => `__tests__/${pattern}.test.ts`);
const project = (name, include, more) => ({
  test: { name, include, testTimeout: 180_000, hookTimeout: 180_000, ...more },
});

/** These replace modules, so they can share them with no other file. */
const MOCKING = tests('unit/*/{fault-schedules,validator-settings}');

/** These wait much, so `npm test` leaves them out. */
const SLOW_FLOWS = tests(
  'flows/{accept-mode,accept-pull-request,base-branch,github,hostile-text,lasting-faults,retries,shards,start-command,transient-faults}',
);
/** These depend on Inferno's timing, so CI runs them on real Inferno. The weekly workflow runs all the other flows there too. */
const REAL_FLOWS = tests('flows/{concurrency,polling}');
/** It shows that the simulator behaves as real Inferno does, so it runs on both. */
const CONTRACT = tests('flows/contract');

const onRealInferno = { globalSetup: '__tests__/support/setup-real.ts', maxWorkers: LANES };

/** Whole runs of US Core take most of the time, so their files start first. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLongest = ({ moduleId }) => Number(/(first-day|follow-ups|real-server)\.test\.ts$/.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isLongest(b) - isLongest(a));
  }
}

export default defineConfig({
  test: {
    sequence: { sequencer: LongestFirst },
    globalSetup: '__tests__/support/setup.ts',
    projects: [
      // These wait much for other processes. A worker loads the modules once, for all its files.
      project('simulated', tests('unit/**/*', 'docs/*', 'flows/*'), {
        maxWorkers: 4,
        isolate: false,
        exclude: [...MOCKING, ...SLOW_FLOWS, ...REAL_FLOWS],
      }),
      project('simulated-clock', MOCKING, { maxWorkers: 4 }),
      project('slow', SLOW_FLOWS, { maxWorkers: 4, isolate: false }),
      project('browser', tests('browser/*'), { maxWorkers: 4, isolate: false }),
      project('real', [...tests('real/*'), ...REAL_FLOWS, ...CONTRACT], {
        ...onRealInferno,
        sequence: { groupOrder: 1 },
        tags: [{ name: 'weekly', description: 'Slow, and CI has another test of its feature.', timeout: 900_000 }],
      }),
      project('weekly', tests('flows/*'), { ...onRealInferno, exclude: REAL_FLOWS, sequence: { groupOrder: 2 } }),
      project('kits', tests('kits/*'), { testTimeout: 1_800_000, hookTimeout: 1_800_000, sequence: { groupOrder: 3 } }),
    ],
  },
});
