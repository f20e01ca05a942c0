import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import type { ScriptLog } from '../../orchestrator/script-log.js';
import { isError, messageOf, warning, type Problem } from '../../support/problem.js';
import { redactResults } from '../../support/secrets/redact.js';
import { duration } from '../../support/time.js';
import type { Workspace } from '../../support/workspace.js';
import { reportAttempt } from '../../verdict/redaction.js';
import { hasPassingOutcome, type ScriptReport, type SessionReport } from '../../verdict/report.js';
import type { SessionVerdict } from '../../verdict/session-comparison.js';
import { attemptOf, type Verdict } from '../../verdict/verdict.js';
import { renderCsv } from '../csv.js';
import { explainScript } from '../plain-text.js';
import { mismatchNames } from './mismatch-files.js';
import { replaceOlderFiles } from './older-files.js';
import type { ReportFolder } from './report-folder.js';
import { safePath } from './safe-path.js';

export interface StoreOptions {
  readonly workspace: Workspace;
  readonly folder?: ReportFolder;
  readonly onlyDifferentMessages: boolean;
  /** Added to the names of a mismatch's files. */
  readonly nameSuffix?: string;
  /** As the Ruby CLI does, it leaves the files of earlier runs beside the script. */
  readonly keepsOlderFiles: boolean;
}

interface Saved {
  report: SessionReport;
  /** Files written into the checkout. */
  beside: string[];
  problems: Problem[];
}

/** Saves the results of a session that did not match or was not compared: beside its expected file, and in the report. */
function saveSession(session: SessionVerdict, log: ScriptLog, passes: boolean, options: StoreOptions): Saved {
  const { status, results, comparison, proposal, expectedPath, tree } = session;
  const { folder, workspace } = options;
  if (!results || (status === 'matched' && passes)) return { report: session.report, beside: [], problems: [] };
  const [home, inReport] = [dirname(expectedPath), safePath(`results/${posix.dirname(log.path)}`)];
  const names = mismatchNames(expectedPath, folder ? [home, join(folder.path, inReport)] : [home], options.nameSuffix);
  const actual = JSON.stringify(redactResults(results, log.secrets), null, 2);
  const csv =
    comparison && status !== 'matched' ? renderCsv(comparison, tree, options.onlyDifferentMessages) : undefined;
  const report = {
    ...session.report,
    actualFile: folder?.add(`${inReport}/${names.actual}`, actual),
    csvFile: csv && folder?.add(`${inReport}/${names.csv}`, csv),
    proposedFile: proposal && folder?.add(`expected/${session.report.expectedFile}`, proposal),
  };

  // With no mismatch, the checkout gets the results only when nothing else holds them.
  const isKeptElsewhere = folder !== undefined || proposal !== undefined || status === 'matched';
  if (passes || (!csv && isKeptElsewhere)) return { report, beside: [], problems: [] };
  const write = (name: string, content: string): string => {
    const path = workspace.confine(join(home, name));
    mkdirSync(home, { recursive: true });
    writeFileSync(path, content, { flag: 'wx' });
    return path;
  };
  try {
    const written = [write(names.actual, actual), ...(csv ? [write(names.csv, csv)] : [])];
    if (folder && !options.keepsOlderFiles)
      replaceOlderFiles([expectedPath, log.path, report.name].join('\n'), written);
    return { report, beside: written.map((path) => workspace.name(path)), problems: [] };
  } catch (thrown) {
    const problem = warning(`could not write the results beside ${report.expectedFile}: ${messageOf(thrown)}`);
    return { report, beside: [], problems: [problem] };
  }
}

/** Writes a script's files, and gives its report with their names, and the lines that end its log. */
export function store(
  verdict: Verdict,
  log: ScriptLog,
  options: StoreOptions,
): { report: ScriptReport; ending: string } {
  const { path, secrets } = log;
  const attempt = attemptOf(verdict);
  const saved = verdict.sessions.map((session) => saveSession(session, log, hasPassingOutcome(attempt), options));
  const problems = [...attempt.problems, ...saved.flatMap((session) => session.problems)];
  const report: ScriptReport = {
    path,
    ...reportAttempt({ ...attempt, problems, sessions: saved.map((session) => session.report) }, secrets),
    earlierAttempts: verdict.earlierAttempts?.map((earlier) => reportAttempt(earlier, secrets)),
  };

  const logged = log.toString();
  const isNews = (problem: Problem): boolean => isError(problem) || !logged.includes(problem.message);
  const wrote = saved.flatMap(({ beside }) => beside).map((file) => `Wrote ${file}`);
  const last = `${report.outcome}: ${path} (${duration(report.durationMs)})`;
  const ending = [explainScript(report, isNews), ...wrote, last].filter(Boolean).join('\n');
  const logFile = options.folder?.addLog(`${path}.log`, `${[logged, ending].filter(Boolean).join('\n')}\n`, secrets);
  const screenshots = log.screenshots.flatMap((picture) => options.folder?.add(`logs/${path}.png`, picture) ?? []);
  return { report: { ...report, logFile, screenshots: screenshots.length > 0 ? screenshots : undefined }, ending };
}
