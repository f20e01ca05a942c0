// The checks of a script that need no test to run.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { checkBrowser } from '../orchestrator/preflight/actions.js';
import { checkData } from '../orchestrator/preflight/data.js';
import { checkFiles, checkPermission } from '../orchestrator/preflight/files.js';
import { openSessions } from '../orchestrator/preflight/open-sessions.js';
import type { ScriptLog } from '../orchestrator/script-log.js';
import type { ParsedScript } from '../script/parse-script.js';
import { isKnownErrorName, type Script } from '../script/script.js';
import { asWarning, error, isError, toProblem, type Problem } from '../support/problem.js';
import { now } from '../support/time.js';
import { judgeChecks } from '../verdict/outcome.js';
import { withoutSessions, type Verdict } from '../verdict/verdict.js';
import { defaultFilesExist } from './baselines/expected-files.js';
import type { Job } from './job.js';
import type { Settings } from './settings.js';

export const isMeantToFail = ({ path }: Script, { knownErrors }: Settings): boolean =>
  knownErrors && isKnownErrorName(path);

/** Checks a script and awaits Inferno. Gives the script and its warnings, or the verdict that it cannot run. */
export async function checkBeforeRun(
  { script, problems: ofText }: ParsedScript,
  job: Job,
  log: ScriptLog,
): Promise<{ script: Script; checked: Problem[] } | Verdict> {
  const { settings, context, provider } = job;
  if (!script) return withoutSessions('invalid', ofText);

  const found = [
    ...ofText,
    ...checkPermission(script, settings.allowCommands),
    ...checkBrowser(script),
    ...checkFiles(script, context),
    ...(await checkData(script, context, { isRun: true })),
  ];
  const checked = found.filter(({ note }) => !note);
  if (checked.some(isError))
    return withoutSessions('invalid', checked, defaultFilesExist(script), isMeantToFail(script, settings));

  if (!(await provider.ready(context.inferno, log.write.bind(log))))
    return withoutSessions('failed', [...checked, error('not run: Inferno is not available', { cause: 'inferno' })]);
  for (const problem of checked) log.problem(problem);
  return { script, checked };
}

/** Finds every problem that shows without running a test. With an Inferno, that takes sessions. */
export async function checkScript(
  { script, problems: ofText }: ParsedScript,
  job: Job,
  log: ScriptLog,
): Promise<Verdict> {
  const { settings, context, provider } = job;
  if (!script) return withoutSessions('invalid', ofText);
  const started = now();
  // The run may have --allow-commands, or be on another machine.
  const found = [
    ...ofText.filter(({ forRubyUsers }) => !forRubyUsers || existsSync(join(settings.workingDirectory, 'Gemfile'))),
    ...[...checkPermission(script, settings.allowCommands), ...checkBrowser(script)].map(asWarning),
    ...checkFiles(script, context),
    ...(await checkData(script, context)),
  ];
  if (provider.isNamed && (await provider.ready(context.inferno, log.write.bind(log)))) {
    const opened = openSessions(script, context, log.secrets);
    found.push(
      ...(await opened.then(
        ({ problems }) => problems,
        (thrown: unknown) => [toProblem(thrown)],
      )),
    );
  }
  const judged = judgeChecks(found, isMeantToFail(script, settings));
  return { ...judged, durationMs: Math.round(now() - started), sessions: [], steps: [] };
}
