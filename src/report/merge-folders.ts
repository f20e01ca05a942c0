import { mergeReports } from '../runner/merge.js';
import type { FailOn, Report } from '../runner/report.js';
import { collecting, type Problem } from '../support/problem.js';
import { SUBFOLDERS, type ReportFolder } from './folder.js';
import { openReport } from './stored-report.js';

function copyInto(folder: ReportFolder, path: string): Report {
  const stored = openReport(path);
  const files = stored.files.filter((file) => SUBFOLDERS.some((name) => file.startsWith(`${name}/`)));
  const names = new Map<string | undefined, string>(files.map((file) => [file, folder.add(file, stored.read(file))]));
  for (const script of stored.report.scripts) {
    script.logFile = names.get(script.logFile);
    for (const session of script.sessions) {
      for (const key of ['actualFile', 'csvFile', 'proposedFile'] as const) session[key] = names.get(session[key]);
    }
  }
  return stored.report;
}

/** Joins report folders or zips into `folder`. One that cannot be read fails the whole. */
export function mergeFolders(paths: string[], folder: ReportFolder, failOn: FailOn, known: Problem[] = []): Report {
  const problems = [...known];
  const reports = paths.flatMap((path) => collecting(problems, () => copyInto(folder, path)) ?? []);
  return mergeReports(reports, failOn, problems);
}
