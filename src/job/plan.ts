import type { Problem } from '../support/problem.js';
import type { Report } from '../verdict/report.js';

/** The scripts that this runner is to run. */
export interface Plan {
  paths: string[];
  problems: Problem[];
  shard?: Report['shard'];
}
