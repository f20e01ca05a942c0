import { collecting, Failure, type Problem } from '../../support/problem.js';
import { mergeReports } from '../../verdict/merge.js';
import { withFiles, type FailOn, type Report } from '../../verdict/report.js';
import { SUBFOLDERS, type ReportFolder } from './report-folder.js';
import { openReport } from './stored-report.js';

function copyInto(folder: ReportFolder, path: string): Report {
  const stored = openReport(path);
  if (stored.report.partial)
    throw new Failure(`${path} is from a partial run, which cannot be merged`, { hint: 'Run the whole script.' });
  const files = stored.files.filter((file) => SUBFOLDERS.some((name) => file.startsWith(`${name}/`)));
  const names = new Map(files.map((file) => [file, folder.add(file, stored.read(file))]));
  return withFiles(stored.report, (file) => names.get(file));
}

/** Joins report folders or zips into `folder`. One that cannot be read fails the whole. */
export function mergeFolders(
  paths: string[],
  folder: ReportFolder,
  failOn: FailOn | undefined,
  known: Problem[] = [],
): Report {
  const problems = [...known];
  const reports = paths.flatMap((path) => collecting(problems, () => copyInto(folder, path)) ?? []);
  return mergeReports(reports, failOn, problems);
}
