import { collecting, type Problem } from '../support/problem.js';
import { mergeReports } from '../verdict/merge.js';
import type { FailOn, Report, SessionReport } from '../verdict/report.js';
import { SUBFOLDERS, type ReportFolder } from './folder.js';
import { openReport } from './stored-report.js';

function copyInto(folder: ReportFolder, path: string): Report {
  const stored = openReport(path);
  const files = stored.files.filter((file) => SUBFOLDERS.some((name) => file.startsWith(`${name}/`)));
  const names = new Map<string | undefined, string>(files.map((file) => [file, folder.add(file, stored.read(file))]));
  const moveSession = (session: SessionReport): SessionReport => ({
    ...session,
    actualFile: names.get(session.actualFile),
    csvFile: names.get(session.csvFile),
    proposedFile: names.get(session.proposedFile),
  });
  const scripts = stored.report.scripts.map((script) => ({
    ...script,
    logFile: names.get(script.logFile),
    screenshots: script.screenshots?.flatMap((file) => names.get(file) ?? []),
    sessions: script.sessions.map(moveSession),
  }));
  return { ...stored.report, scripts };
}

/** Joins report folders or zips into `folder`. One that cannot be read fails the whole. */
export function mergeFolders(paths: string[], folder: ReportFolder, failOn: FailOn, known: Problem[] = []): Report {
  const problems = [...known];
  const reports = paths.flatMap((path) => collecting(problems, () => copyInto(folder, path)) ?? []);
  return mergeReports(reports, failOn, problems);
}
