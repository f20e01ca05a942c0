import { createHash } from 'node:crypto';
import { groupBy } from '../support/lists.js';
import { distinctProblems, error, type Problem } from '../support/problem.js';
import { byText } from '../support/text.js';
import { conclude } from './conclusion.js';
import type { BaseReport, FailOn, Report } from './report.js';

export const digestOf = (paths: string[]): string =>
  createHash('sha256').update(paths.toSorted(byText).join('\n')).digest('hex').slice(0, 16);

/** Every shard must be there once, and together they must have run every script once. */
function checkShards(reports: Report[]): Problem[] {
  const { total = 0, scripts = 0, digest } = reports[0]?.shard ?? {};
  const problems: Problem[] = [];
  for (let index = 1; index <= total; index++) {
    const count = reports.filter(({ shard }) => shard?.index === index).length;
    if (count === 0)
      problems.push(
        error(`shard ${index}/${total} is missing`, { hint: 'Its job failed, or did not upload its report.' }),
      );
    if (count > 1)
      problems.push(
        error(`shard ${index}/${total} is there ${count} times`, { hint: 'Merge one set of shards at a time.' }),
      );
  }
  const paths = reports.flatMap((report) => report.scripts.map(({ path }) => path));
  if (problems.length === 0 && digestOf(paths) !== digest) {
    const hint = 'Give every shard the same scripts and the same shard-timings.';
    problems.push(error(`the shards did not run each of the ${scripts} scripts once`, { hint }));
  }
  return problems;
}

/** Each shard notes the deletions, and what its own scripts changed. */
function mergeBases(bases: BaseReport[]): BaseReport | undefined {
  const notes = new Map(bases.flatMap((base) => base.notes).map((note) => [`${note.file} ${note.message}`, note]));
  const unreadable = bases.find((base) => base.unreadable !== undefined)?.unreadable;
  return bases[0] && { name: bases[0].name, notes: [...notes.values()], unreadable };
}

/** With no `fail-on` chosen, it is `regression` if that of every run was. */
export function mergeReports(reports: Report[], chosen: FailOn | undefined, more: Problem[] = []): Report {
  const gates = reports
    .filter((report) => report.mode === 'run' && report.scripts.length > 0)
    .map((report) => report.failOn);
  const failOn =
    chosen ?? (gates.length > 0 && gates.every((gate) => gate === 'regression') ? 'regression' : 'difference');
  const mode = reports.length > 0 && reports.every((report) => report.mode === 'check') ? 'check' : 'run';
  // A shard that was only checked does not stand for one that was to run.
  const shards = reports.filter(({ shard }) => shard);
  const sets = groupBy(shards, ({ shard }) => `${String(shard?.total)} ${String(shard?.digest)}`);
  const setsByMode = [...sets.values()].flatMap((set) => [...groupBy(set, (report) => report.mode).values()]);
  const own = distinctProblems(reports.flatMap(({ problems }) => problems));
  // One shard's scripts may use an input that another's do not.
  const ran = reports.filter(({ inferno }) => inferno);
  const holds = ({ unusedInput }: Problem): boolean =>
    unusedInput === undefined ||
    ran.every(({ problems }) => problems.some((other) => other.unusedInput === unusedInput));
  return conclude({
    mode,
    failOn,
    durationMs: Math.max(0, ...reports.map(({ durationMs }) => durationMs)),
    inferno: reports.find(({ inferno }) => inferno)?.inferno,
    ofKit: reports.some(({ ofKit }) => ofKit) || undefined,
    coverage: reports.find(({ coverage }) => coverage)?.coverage,
    base: mergeBases(reports.flatMap(({ base }) => base ?? [])),
    problems: [
      ...more,
      ...(reports.length === 0 ? [error('there are no reports to merge')] : []),
      ...setsByMode.flatMap(checkShards),
      ...own.filter(holds),
    ],
    scripts: reports.flatMap(({ scripts }) => scripts).sort((a, b) => byText(a.path, b.path)),
  });
}
