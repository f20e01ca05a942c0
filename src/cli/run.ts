import { resolve } from 'node:path';
import { consoleSummary } from '../report/plain-text.js';
import { runJob, type Task } from '../runner/run.js';
import { readSettings } from '../runner/settings.js';
import { cancellationSignal } from '../support/cancellation.js';
import type { Call, Handler } from './command.js';
import { globWith, workspaceFor } from './files.js';
import { exitCodeOf, finishReport, reportDirOf } from './finish.js';
import { FAILED, print, screenOn } from './output.js';

async function runScripts(task: Task, { args, options }: Call, reportDir: string | undefined): Promise<number> {
  const read = readSettings(options, process.cwd());
  const settings = args.length > 0 ? { ...read, patterns: args } : read;
  const { report, folder } = await runJob(task, settings, {
    workspace: workspaceFor(settings.workingDirectory, settings.patterns, settings.allowPaths),
    glob: globWith({ dot: true, expandDirectories: true }),
    signal: cancellationSignal(FAILED),
    screen: screenOn(print),
    reportDir: reportDir && resolve(reportDir),
  });
  if (folder && reportDir) return finishReport(report, folder, reportDir);
  print(consoleSummary(report));
  return exitCodeOf(report);
}

export const run: Handler = (call) => runScripts('run', call, reportDirOf(call.options));

export const check: Handler = (call) => runScripts('check', call, call.options.word('report-dir'));

export const stabilizeScripts: Handler = (call) =>
  runScripts({ stabilizeRuns: call.options.count('runs', 2) ?? 3 }, call, reportDirOf(call.options));
