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

/** Times our CLI, and notes its peak memory in megabytes and its own processor time. */
export async function ours(project, args, code) {
  const probe = pathToFileURL(join(import.meta.dirname, 'own-usage.js')).href;
  const result = await timed(
    process.execPath,
    ['--import', probe, CLI, ...args],
    { cwd: project.dir, env: project.env },
    code,
  );
  const { kilobytes, samples } = JSON.parse(/^usage (.*)/m.exec(result.stderr)[1]);
  const processorMsSince = (time) => samples.at(-1)[1] - (samples.findLast(([at]) => at <= time)?.[1] ?? 0);
  return { ...result, megabytes: kilobytes / 1000, processorMsSince };
}

/** Runs the contenders in turn, round after round. It gives each one's medians, and under `rounds` all its values. */
export async function medians(contenders) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, run] of Object.entries(contenders)) samples[name].push(await run());
  }
  const summarize = (list) => {
    const keys = Object.keys(list[0]).filter((key) => typeof list[0][key] === 'number');
    const rounds = keys.map((key) => [key, list.map((sample) => sample[key])]);
    return {
      ...Object.fromEntries(rounds.map(([key, values]) => [key, median(values)])),
      rounds: Object.fromEntries(rounds),
    };
  };
  return Object.fromEntries(Object.entries(samples).map(([name, list]) => [name, summarize(list)]));
}

/** The least and the greatest ratio within a round. A lone value stands for all rounds. */
function ratios(above, below) {
  const count = Math.max(above.length, below.length);
  const all = Array.from({ length: count }, (_, round) => (above[round] ?? above[0]) / (below[round] ?? below[0]));
  return [Math.min(...all), Math.max(...all)];
}

/** A row for how many times faster we are, from each side's times. Its worst round must meet the target. */
export function faster(measure, own, other, target) {
  const [low, high] = ratios(other, own);
  const figure = `${times(low)} to ${times(high)} (${seconds(median(own))}, ${seconds(median(other))})`;
  return [measure, figure, `${target}×`, low >= target];
}

/** The same for a ratio that must stay low. */
export function atMost(measure, own, other, target) {
  const [low, high] = ratios(own, other);
  return [measure, `${times(low)} to ${times(high)}`, `at most ${target}×`, high <= target];
}

export function shareRow(measure, part, whole, most) {
  const [low, high] = ratios(part, whole).map((share) => 100 * share);
  return [measure, `${low.toFixed(1)}% to ${high.toFixed(1)}%`, most ? `under ${most}%` : '', !most || high < most];
}

/** A contender that times some work in this process. */
export const clocked = (work) => async () => {
  const started = performance.now();
  await work();
  return { ms: performance.now() - started };
};
