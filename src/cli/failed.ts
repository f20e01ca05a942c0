// What a partial run takes from the last run's report.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { unfolded } from '../comparer/change-groups.js';
import { isWorse } from '../comparer/kinds.js';
import { WHOLE_RUN } from '../report/folder/report-folder.js';
import { openReport } from '../report/folder/stored-report.js';
import { collecting, Failure } from '../support/problem.js';
import type { ScriptReport, SessionReport } from '../verdict/report.js';

/** A partial run that could not compare leaves its tests for the next. */
function worseIn({ sessions, outcome, only = [] }: ScriptReport): readonly string[] {
  const worse = sessions.flatMap((session) => {
    // A test that raised keeps its session from being compared.
    const raised =
      session.matched === undefined && !session.outage
        ? session.failingTests.filter(({ result }) => result === 'error')
        : [];
    const tests = [...unfolded(session).filter(isWorse), ...raised];
    return tests.map(({ id }) => (sessions.length > 1 ? `${session.name}:${id}` : id));
  });
  return outcome === 'passed' || outcome === 'flaky' || outcome === 'mismatch' ? worse : [...worse, ...only];
}

export function readFailed(reportDir: string): Map<string, readonly string[]> {
  if (!existsSync(reportDir))
    throw new Failure(`--failed needs an earlier run, and ${reportDir} does not exist`, {
      hint: 'Run the whole script first, or unzip the artifact there.',
    });
  const { scripts, conclusion, partial } = openReport(reportDir).report;
  const failed = new Map(
    scripts.map((script) => [script.path, worseIn(script)] as const).filter(([, ids]) => ids.length > 0),
  );
  if (failed.size > 0) return failed;
  const hint =
    conclusion === 'failure'
      ? 'It failed for another reason. Run without --failed.'
      : partial
        ? 'It was partial: now run the whole script.'
        : undefined;
  throw new Failure('no test got worse in the last run, so --failed has nothing to run', { hint });
}

/** By script. Without a report of a whole run, nothing is known. */
export function readDependentGroups(reportDir: string): Map<string, Set<string>> {
  const reports = [reportDir, join(reportDir, WHOLE_RUN)].map((folder) =>
    collecting([], () => openReport(folder).report),
  );
  const scripts = reports.find((report) => report && !report.partial)?.scripts ?? [];
  const dependentIn = ({ results = [] }: SessionReport): string[] =>
    results.filter(({ runsAlone }) => runsAlone === false).map(({ id }) => id);
  return new Map(scripts.map(({ path, sessions }) => [path, new Set(sessions.flatMap(dependentIn))]));
}
