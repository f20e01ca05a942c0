import { existsSync, statSync } from 'node:fs';
import type { Text } from '../script/node.js';
import { parseScriptFile, type ParsedScript } from '../script/parse-script.js';
import { expectedFilesOf, type Script } from '../script/script.js';
import { sumBy } from '../support/lists.js';
import { warning, type Problem } from '../support/problem.js';
import { byText } from '../support/text.js';
import { readBytes } from '../support/text-file.js';
import type { Workspace } from '../support/workspace.js';
import { digestOf } from '../verdict/merge.js';
import { parseReport } from '../verdict/read-report.js';
import type { Report, Shard } from '../verdict/report.js';
import { waits } from './side-by-side.js';

/** A script as it was read, under the path by which reports name it. */
export type ScriptFile = ParsedScript & { readonly path: string };

/** The scripts that this runner is to run. */
export interface Plan {
  paths: string[];
  problems: Problem[];
  shard?: Report['shard'];
  /** How long each script took in an earlier run, by the path by which reports name it. */
  timings?: ReadonlyMap<string, number>;
}

export const readSource = (path: string, workspace: Workspace): ScriptFile => ({
  path: workspace.name(path),
  ...parseScriptFile(path, workspace),
});

export function withTimings(plan: Plan, path: string, workspace: Workspace): Plan {
  const file = workspace.name(path);
  if (!existsSync(path))
    return {
      ...plan,
      problems: [...plan.problems, warning(`shard-timings ${file} does not exist, so scripts are split by count`)],
    };
  const { scripts } = parseReport(readBytes(path, file), file);
  return {
    ...plan,
    timings: new Map(scripts.filter(({ durationMs }) => durationMs > 0).map((own) => [own.path, own.durationMs])),
  };
}

/** How long a script is likely to take, beside the others. */
export function costsIn({ timings }: Plan): (source: ScriptFile) => number {
  const median = [...(timings?.values() ?? [])].sort((a, b) => a - b)[(timings?.size ?? 0) >> 1];
  const sizeOf = ({ text }: Text): number => statSync(text, { throwIfNoEntry: false })?.size ?? 0;
  const sizeOfBaselines = (script?: Script): number => sumBy(script?.sessions.flatMap(expectedFilesOf) ?? [], sizeOf);
  return ({ path, script }) => timings?.get(path) ?? median ?? 1 + sizeOfBaselines(script);
}

/** Each goes to the shard with the least to do, the longest first. Those that wait go before the others, since they run in turn. */
function pickShard(
  sources: readonly ScriptFile[],
  { index, total }: Shard,
  costOf: (source: ScriptFile) => number,
): Set<string> {
  const costs = sources.map((source) => ({ path: source.path, cost: costOf(source), waits: Number(waits(source)) }));
  const loads = new Array<number>(total).fill(0);
  const picked = new Set<string>();
  for (const { path, cost } of costs.sort((a, b) => b.waits - a.waits || b.cost - a.cost || byText(a.path, b.path))) {
    const least = Math.min(...loads);
    const shard = loads.indexOf(least);
    loads[shard] = least + cost;
    if (shard === index - 1) picked.add(path);
  }
  return picked;
}

export function narrowToShard(plan: Plan, shard: Shard, workspace: Workspace): Plan {
  const sources = plan.paths.map((path) => readSource(path, workspace));
  // Every runner must split alike, and a shard that ran earlier in this checkout may have written a baseline.
  const picked = pickShard(sources, shard, plan.timings ? costsIn(plan) : () => 1);
  return {
    ...plan,
    paths: plan.paths.filter((path) => picked.has(workspace.name(path))),
    shard: { ...shard, scripts: sources.length, digest: digestOf(sources.map(({ path }) => path)) },
  };
}
