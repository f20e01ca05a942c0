import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import type { Evidence } from '../runner/judge.js';
import { isPassing, type ScriptReport } from '../runner/report.js';
import type { Finished, Follower } from '../runner/run.js';
import { isError, messageOf, warning } from '../support/problem.js';
import { duration } from '../support/time.js';
import type { Workspace } from '../support/workspace.js';
import { renderCsv } from './csv.js';
import { safePath, type ReportFolder } from './folder.js';
import { mismatchNames } from './mismatch-files.js';
import { explainScript } from './plain-text.js';

/** Where an edge shows progress. */
export interface Screen {
  print(text: string): void;
  openGroup(title: string): void;
  closeGroup(): void;
}

export interface Following {
  screen: Screen;
  workspace: Workspace;
  folder?: ReportFolder;
  /** Off when scripts run side by side: each log is then shown whole, at its end. */
  live: boolean;
  mode: 'run' | 'check';
  onlyDifferentMessages: boolean;
  nameSuffix?: string;
}

/** Saves the results of a session that did not match or was not compared: beside its expected file, and in the report. */
function saveEvidence(evidence: Evidence, script: ScriptReport, following: Following): string[] {
  const { report, results, comparison, proposal, expectedPath, tree } = evidence;
  const { folder, workspace } = following;
  if (!results || (report.matched && isPassing(script))) return [];
  const [beside, inReport] = [dirname(expectedPath), safePath(`results/${posix.dirname(script.path)}`)];
  const names = mismatchNames(
    expectedPath,
    folder ? [beside, join(folder.path, inReport)] : [beside],
    following.nameSuffix,
  );
  const actual = JSON.stringify(results, null, 2);
  const csv = comparison && !report.matched ? renderCsv(comparison, tree, following.onlyDifferentMessages) : undefined;
  report.actualFile = folder?.add(`${inReport}/${names.actual}`, actual);
  report.csvFile = csv && folder?.add(`${inReport}/${names.csv}`, csv);
  report.proposedFile = proposal && folder?.add(`expected/${report.expectedFile}`, proposal);

  // With no mismatch, the checkout gets the results only when there is no report to hold them.
  if (isPassing(script) || (!csv && (folder || proposal || report.matched))) return [];
  try {
    const write = (name: string, content: string): string => {
      const path = workspace.confine(join(beside, name));
      mkdirSync(beside, { recursive: true });
      writeFileSync(path, content, { flag: 'wx' });
      return `Wrote ${workspace.name(path)}`;
    };
    return [write(names.actual, actual), ...(csv ? [write(names.csv, csv)] : [])];
  } catch (thrown) {
    script.problems.push(warning(`could not write the results beside ${report.expectedFile}: ${messageOf(thrown)}`));
    return [];
  }
}

/** Shows one script's progress, and writes its files when it ends. */
export function follow(path: string, following: Following): Follower {
  const { screen, folder, mode } = following;
  const live = following.live && mode === 'run';
  if (live) screen.openGroup(path);
  return {
    print(text) {
      if (live) screen.print(text);
    },
    finish({ report, evidence, log }: Finished) {
      if (mode === 'check') {
        if (report.problems.length > 0) screen.print(explainScript(report));
        return;
      }
      const wrote = evidence.flatMap((item) => saveEvidence(item, report, following));
      if (!live) screen.openGroup(path);
      if (!live && log) screen.print(log);
      screen.closeGroup();
      // Outside the group, so that it shows without a click. Warnings that the log has are not repeated.
      const explanation = explainScript(report, (problem) => isError(problem) || !log.includes(problem.message));
      const ending = [explanation, ...wrote, `${report.outcome}: ${path} (${duration(report.durationMs)})`]
        .filter(Boolean)
        .join('\n');
      screen.print(ending);
      report.logFile = folder?.add(`logs/${path}.log`, `${[log, ending].filter(Boolean).join('\n')}\n`);
    },
  };
}
