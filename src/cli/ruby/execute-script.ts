import { existsSync } from 'node:fs';
import { findFiles, passedOver } from '../../job/discover.js';
import { runJob } from '../../job/run-job.js';
import { DEFAULT_SCRIPTS, readSettings, type Settings } from '../../job/settings.js';
import { hostSuffix } from '../../report/folder/mismatch-files.js';
import { consoleSummary } from '../../report/plain-text.js';
import { isYaml } from '../../script/script.js';
import { cancellationSignal } from '../../support/cancellation.js';
import { Options } from '../../support/options.js';
import { formatProblem, isError } from '../../support/problem.js';
import { withoutSecrets } from '../../support/secrets/output.js';
import { Workspace } from '../../support/workspace.js';
import type { Report } from '../../verdict/report.js';
import type { Handler } from '../command-spec.js';
import { FAILED, print, printJson, problemLine, say, screenOn } from '../output.js';

/** The Ruby CLI prints JSON only for what stops it early, and exits 1 for a file that it cannot or may not run. */
function endSingle({ conclusion, scripts: [script], problems }: Report): number {
  for (const problem of problems) say(formatProblem(problem));
  if (conclusion === 'success' || !script) return conclusion === 'success' ? 0 : FAILED;
  const errors = (problems.some(isError) ? problems : script.problems).filter(isError);
  const cannotRun = errors.some(({ cause }) => cause === 'malformed' || cause === 'commands');
  if (cannotRun || script.ending === undefined || script.ending === 'invalid' || script.ending === 'failed') {
    printJson({ errors: withoutSecrets(errors.map((problem) => problemLine(problem, script.path)).join('\n')) });
  }
  return cannotRun ? 1 : FAILED;
}

export const executeScript: Handler = async ({ args, options }) => {
  const filter = args.length === 0 && process.env.FILTER?.trim();
  const [pattern = filter || DEFAULT_SCRIPTS] = args;
  const asRuby = { workingDirectory: process.cwd(), keepsRubyVerdicts: true };
  const paths = (await findFiles([pattern], asRuby)).filter(isYaml);
  if (paths.length === 0) {
    if (/[*?[\]{}]/.test(pattern)) say(`no scripts match ${pattern}`);
    else
      printJson({
        errors: existsSync(pattern) ? `${pattern} does not end in .yaml or .yml` : `file not found: ${pattern}`,
      });
    return 1;
  }

  // With FILTER it is the rake task, which treats one script like several.
  const several = paths.length > 1 || Boolean(filter);
  const policy: Settings['allowCommands'] = options.flag('allow-commands', false)
    ? 'always'
    : several
      ? 'by-name'
      : 'flag';
  const others = new Options((name) =>
    name === 'allow-commands' ? undefined : (options.text(name) ?? (name === 'ready-timeout' ? '5' : undefined)),
  );
  const settings = {
    ...readSettings(others, process.cwd()),
    allowCommands: policy,
    patterns: [pattern],
    ...asRuby,
  };
  const workspace = new Workspace(process.cwd(), [], true);
  const problems = await passedOver(settings, paths, workspace);
  const { report } = await runJob('run', settings, {
    plan: { paths, problems },
    workspace,
    signal: cancellationSignal(FAILED),
    screen: screenOn(several ? print : say),
    nameSuffix: settings.urlGiven ? hostSuffix(settings.baseUrl) : undefined,
  });
  if (!several) return endSingle(report);
  print(consoleSummary(report));
  return report.conclusion === 'success' ? 0 : 1;
};
