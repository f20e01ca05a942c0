import { resolve } from 'node:path';
import { consoleSummary } from '../report/plain-text.js';
import { runJob, type Edge } from '../runner/run.js';
import { readSettings } from '../runner/settings.js';
import { cancellationSignal } from '../support/cancellation.js';
import type { Report } from '../verdict/report.js';
import type { Call, Handler } from './command.js';
import { globWith, workspaceFor } from './files.js';
import { exitCodeOf, finishReport } from './finish.js';
import { FAILED, print, screenOn } from './output.js';

async function runScripts(
  mode: Report['mode'],
  { args, options }: Call,
  reportDir: string | undefined,
  handle?: Edge['handle'],
): Promise<number> {
  const read = readSettings(options, process.cwd());
  const settings = args.length > 0 ? { ...read, patterns: args } : read;
  const edge = {
    workspace: workspaceFor(settings.workingDirectory, settings.patterns, settings.allowPaths),
    glob: globWith({ dot: true, expandDirectories: true }),
    signal: cancellationSignal(FAILED),
    screen: screenOn(print),
    handle,
  };
  const { report, folder } = await runJob(mode, settings, { ...edge, reportDir: reportDir && resolve(reportDir) });
  if (folder && reportDir) return finishReport(report, folder, reportDir);
  print(consoleSummary(report));
  return exitCodeOf(report);
}

export const run: Handler = (call) => runScripts('run', call, call.options.word('report-dir') ?? 'inferno-report');

export const check: Handler = (call) => runScripts('check', call, call.options.word('report-dir'));

export const stabilizeScripts: Handler = async (call) => {
  const runs = call.options.count('runs', 2) ?? 3;
  const { stabilize } = await import('../runner/stabilize.js');
  return runScripts('run', call, call.options.word('report-dir') ?? 'inferno-report', (...job) =>
    stabilize(runs, ...job),
  );
};
