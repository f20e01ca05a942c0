import { existsSync } from 'node:fs';
import { warning, type Problem } from '../support/problem.js';
import { byText } from '../support/text.js';
import { readBytes } from '../support/text-file.js';
import type { Workspace } from '../support/workspace.js';
import { digestOf } from '../verdict/merge.js';
import { parseReport } from '../verdict/read-report.js';
import type { Report, Shard } from '../verdict/report.js';

/** The same on every runner: longest first, each to the shard with the least to do. */
function pickShard(names: string[], { index, total }: Shard, earlier?: Report): Set<string> {
  const known = new Map(
    earlier?.scripts.filter(({ durationMs }) => durationMs > 0).map(({ path, durationMs }) => [path, durationMs]),
  );
  const median = [...known.values()].sort((a, b) => a - b)[known.size >> 1] ?? 1;
  const cost = (name: string): number => known.get(name) ?? median;
  const loads = new Array<number>(total).fill(0);
  const picked = new Set<string>();
  for (const name of names.toSorted((a, b) => cost(b) - cost(a) || byText(a, b))) {
    const least = Math.min(...loads);
    const shard = loads.indexOf(least);
    loads[shard] = least + cost(name);
    if (shard === index - 1) picked.add(name);
  }
  return picked;
}

/** The scripts that this runner is to run. */
export interface Plan {
  paths: string[];
  problems: Problem[];
  shard?: Report['shard'];
}

export function narrowToShard(plan: Plan, shard: Shard, timings: string | undefined, workspace: Workspace): Plan {
  const file = timings ? workspace.name(timings) : '';
  const earlier = timings && existsSync(timings) ? parseReport(readBytes(timings, file), file) : undefined;
  const missing = warning(`shard-timings ${file} does not exist, so scripts are split by count`);
  const names = plan.paths.map((path) => workspace.name(path));
  const picked = pickShard(names, shard, earlier);
  return {
    paths: plan.paths.filter((path) => picked.has(workspace.name(path))),
    problems: timings && !earlier ? [...plan.problems, missing] : plan.problems,
    shard: { ...shard, scripts: names.length, digest: digestOf(names) },
  };
}
