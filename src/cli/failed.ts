// `--failed`: the tests that got worse in the last run.
import { existsSync } from 'node:fs';
import { isWorse } from '../comparer/kinds.js';
import { openReport } from '../report/folder/stored-report.js';
import { unfolded } from '../comparer/change-groups.js';
import { Failure } from '../support/problem.js';
import type { ScriptReport } from '../verdict/report.js';

/** A partial run that could not compare leaves its tests for the next. */
function worseIn({ sessions, outcome, only = [] }: ScriptReport): readonly string[] {
  const worse = sessions
    .flatMap(unfolded)
    .filter(isWorse)
    .map(({ id }) => id);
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
