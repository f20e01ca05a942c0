import { resolve } from 'node:path';
import { runJob, type Task } from '../job/run-job.js';
import type { Chosen } from '../job/selection.js';
import { readSettings } from '../job/settings.js';
import { consoleSummary } from '../report/plain-text.js';
import { cancellationSignal } from '../support/cancellation.js';
import { Failure } from '../support/problem.js';
import type { Handler, Invocation } from './command-spec.js';
import { readDependentGroups, readFailed } from './failed.js';
import { exitCodeOf, finishReport, reportDirOf } from './finish.js';
import { gitBase } from './git-base.js';
import { FAILED, print, screenOn } from './output.js';
import { workspaceFor } from './paths.js';

async function runScripts(
  task: Task,
  { args, options }: Invocation,
  reportDir: string | undefined,
  chosen?: Chosen,
): Promise<number> {
  const read = readSettings(options, process.cwd());
  const settings = args.length > 0 ? { ...read, patterns: args } : read;
  const workspace = workspaceFor(settings.workingDirectory, settings.patterns, settings.allowPaths);
  const ref = options.word('base');
  const base = ref === undefined ? undefined : gitBase(ref, workspace.root);
  const { report, folder } = await runJob(task, settings, {
    workspace,
    baseOf: () => base,
    signal: cancellationSignal(FAILED),
    screen: screenOn(print),
    chosen,
    reportDir: reportDir && resolve(reportDir),
  });
  if (folder && reportDir) return finishReport(report, folder, reportDir);
  print(consoleSummary(report));
  return exitCodeOf(report);
}

export const run: Handler = async (call) => {
  const { args, options } = call;
  const reportDir = reportDirOf(options);
  // `--only` takes every word after it, scripts too.
  const words = call.list('only');
  const scripts = words.filter((word) => /\.ya?ml$|[*/]/i.test(word));
  const only = words
    .filter((word) => !scripts.includes(word))
    .flatMap((word) => word.split(','))
    .filter(Boolean);
  const wantsFailed = options.flag('failed', false);
  if (words.length === 0 && !wantsFailed) return runScripts('run', call, reportDir);

  if (only.length === 0 && !wantsFailed) throw new Failure('--only needs the id of a test or group');
  if (options.flag('update-expected', false))
    throw new Failure('a partial run writes no baseline', {
      hint: 'Use --update-expected without --only and --failed.',
    });
  const failed = wantsFailed ? readFailed(reportDir) : undefined;
  return runScripts('run', { ...call, args: [...args, ...scripts] }, reportDir, {
    only,
    failed,
    dependent: readDependentGroups(reportDir),
  });
};

export const check: Handler = (call) => runScripts('check', call, call.options.word('report-dir'));

export const stabilizeScripts: Handler = (call) =>
  runScripts({ stabilizeRuns: call.options.count('runs', 2) ?? 3 }, call, reportDirOf(call.options));
