// `coverage`: which tests the scripts never run, never see pass, and never see fail.
import { coverageOf, coveredSuites } from '../job/coverage.js';
import { findFiles } from '../job/discover.js';
import { DEFAULT_SCRIPTS } from '../job/settings.js';
import { COVERAGE_COLUMNS, coverageCells, coverageLists } from '../report/coverage.js';
import { columns } from '../report/plain-text.js';
import { parseScriptFile } from '../script/parse-script.js';
import { isYaml } from '../script/script.js';
import { Failure, isError } from '../support/problem.js';
import { Workspace } from '../support/workspace.js';
import type { Handler } from './command-spec.js';
import { print, printJson } from './output.js';
import { withKit } from './with-kit.js';

export const coverage: Handler = async ({ args, options }) => {
  const workspace = new Workspace(process.cwd());
  const patterns = args.length > 0 ? args : [DEFAULT_SCRIPTS];
  const paths = (await findFiles(patterns, { workingDirectory: process.cwd(), keepsRubyVerdicts: false })).filter(
    isYaml,
  );
  if (paths.length === 0 && args.length > 0) throw new Failure(`no scripts match ${args.join(', ')}`);
  const scripts = paths.map((path) => {
    const { script, problems } = parseScriptFile(path, workspace);
    const { message = 'it is not a script', ...details } = problems.find(isError) ?? {};
    if (!script) throw new Failure(message, { file: workspace.name(path), ...details });
    return script;
  });

  const covered = await withKit(options, { suites: [] }, async (inferno, started) => {
    const wanted = started?.outline.ownSuites ?? (await inferno.suites()).map(({ id }) => id);
    return coveredSuites(scripts, wanted, inferno, workspace);
  });
  const suites = covered.map(coverageOf);
  if (options.flag('json', false))
    printJson({
      suites: suites.map(({ id, neverRun, neverPassed, neverFailed }) => ({ id, neverRun, neverPassed, neverFailed })),
    });
  else
    print(
      [
        ...columns([COVERAGE_COLUMNS, ...suites.map(coverageCells)]),
        ...suites.flatMap(coverageLists).map((line) => `\n${line}`),
      ].join('\n'),
    );
  return 0;
};
