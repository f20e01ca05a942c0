import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CLI, launch } from '../support/project.js';

export const ROUNDS = Number(process.env.ROUNDS ?? 5);

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const seconds = (ms) => `${(ms / 1000).toFixed(ms < 10_000 ? 2 : 1)} s`;
export const times = (ratio) => `${ratio.toFixed(ratio < 3 ? 2 : ratio < 100 ? 1 : 0)}×`;

/** Times a whole process, which must exit with `code`. */
export async function timed(command, args, options, code = 0) {
  const started = Date.now();
  const result = await launch(command, args, options).ended;
  if (result.code !== code)
    throw new Error(`${command} ${args.join(' ')} exited ${result.code}:\n${result.text.slice(-3000)}`);
  return { ...result, started, ms: Date.now() - started };
}

/** Times our CLI, and notes its peak memory in megabytes. */
export async function ours(project, args, code) {
  const probe = pathToFileURL(join(import.meta.dirname, 'peak-memory.js')).href;
  const result = await timed(
    process.execPath,
    ['--import', probe, CLI, ...args],
    { cwd: project.dir, env: project.env },
    code,
  );
  return { ...result, megabytes: Number(/peak memory (\d+)/.exec(result.stderr)[1]) / 1000 };
}

/** Runs the contenders in turn, round after round, and gives each one's medians. */
export async function medians(contenders) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, run] of Object.entries(contenders)) samples[name].push(await run());
  }
  const summarize = (list) =>
    Object.fromEntries(
      Object.keys(list[0])
        .filter((key) => typeof list[0][key] === 'number')
        .map((key) => [key, median(list.map((sample) => sample[key]))]),
    );
  return Object.fromEntries(Object.entries(samples).map(([name, list]) => [name, summarize(list)]));
}

/** A row for how many times faster we are. */
export const faster = (measure, ownMs, otherMs, target) => [
  measure,
  `${times(otherMs / ownMs)} (${seconds(ownMs)}, ${seconds(otherMs)})`,
  `${target}×`,
  otherMs / ownMs >= target,
];

/** A row for a ratio that must stay low. */
export const atMost = (measure, figure, other, target) => [
  measure,
  times(figure / other),
  `at most ${target}×`,
  figure / other <= target,
];

/** A contender that times some work in this process. */
export const clocked = (work) => async () => {
  const started = performance.now();
  await work();
  return { ms: performance.now() - started };
};
