import { existsSync } from 'node:fs';
import type { Context } from '../orchestrator/context.js';
import { execute } from '../orchestrator/execute.js';
import type { ScriptLog } from '../orchestrator/script-log.js';
import type { Loaded } from '../script/load.js';
import { isKnownErrorName, type Script } from '../script/script.js';
import { error, formatProblem, isError, messageOf, warning, type Problem } from '../support/problem.js';
import { now } from '../support/time.js';
import { writeAtomically } from '../support/workspace.js';
import { checkFiles, checkPermission } from './check-files.js';
import { judge, type Evidence } from './judge.js';
import { isPassing, withoutRun, type Attempt, type Outcome } from './report.js';
import type { Settings } from './settings.js';

export interface Job {
  loaded: Loaded;
  settings: Settings;
  context: Context;
  log: ScriptLog;
  /** Resolves to whether Inferno answers. */
  ready: () => Promise<boolean>;
  /** What this run wrote to each expected file, since scripts can share one. */
  written: Map<string, string>;
  /** The last script that matched each expected file. */
  matchedBy: Map<string, string>;
}

export interface Verdict {
  attempt: Attempt;
  earlierAttempts?: Attempt[];
  evidence: Evidence[];
}

/** Not `no-baseline`: a second attempt would pass against the first. */
const RETRIED: Outcome[] = ['mismatch', 'timeout', 'error'];

/** Every session either matched, or was not compared and has no expected file. A server fault is never the known error. */
function markKnownError({ attempt, evidence }: Verdict, script: Script, { settings }: Job): void {
  if (!settings.knownErrors || !isKnownErrorName(script.path)) return;
  if (attempt.outcome === 'passed')
    attempt.problems.push(warning('this script is named as a known error, but it passed'));
  if (!['invalid', 'error', 'timeout'].includes(attempt.outcome)) return;
  if (
    attempt.problems.some(
      (problem) => isError(problem) && (problem.cause === 'inferno' || problem.cause === 'malformed'),
    )
  )
    return;
  const isKnown = script.sessions.every(({ name, expectedFile }) => {
    const found = evidence.find(({ report }) => report.name === name);
    return found?.skipped === false ? found.report.matched : !existsSync(expectedFile.text);
  });
  if (isKnown) attempt.outcome = 'known-error';
  else if (evidence.some(({ skipped, report }) => !skipped && report.matched === undefined)) {
    attempt.problems.push(
      warning('a known error that breaks off needs an expected file', { hint: 'Copy the actual results to make one.' }),
    );
  }
}

async function attemptScript(script: Script, warnings: Problem[], job: Job): Promise<Verdict> {
  const { context, log, settings } = job;
  const started = now();
  const execution = await execute(script, context, log);
  const { outcome, problems, evidence } = judge({
    script,
    execution,
    context,
    fields: settings.fields,
    secrets: log.secrets,
  });
  const sessions = evidence.map(({ report }) => report);
  const durationMs = Math.round(now() - started);
  const verdict = {
    attempt: {
      outcome,
      ending: execution.ending,
      durationMs,
      problems: [...warnings, ...problems],
      sessions,
      steps: execution.steps,
    },
    evidence,
  };
  markKnownError(verdict, script, job);
  return verdict;
}

/** Writes missing expected files, and with `update-expected` those that differ. */
function writeBaselines({ attempt, evidence }: Verdict, script: Script, job: Job): void {
  const { settings, written, matchedBy, context } = job;
  for (const { expectedPath, report } of evidence)
    if (report.matched) matchedBy.set(expectedPath, context.workspace.name(script.path));
  const proposed = evidence.filter(({ proposal }) => proposal !== undefined);
  for (const { proposal = '', expectedPath, report } of proposed) {
    const isMissing = report.matched === undefined;
    if (!isMissing && !settings.updateExpected) continue;
    try {
      if ((written.get(expectedPath) ?? proposal) !== proposal)
        throw new Error('another session shares it and has other results');
      writeAtomically(context.workspace.confine(expectedPath), proposal);
      written.set(expectedPath, proposal);
    } catch (thrown) {
      attempt.problems.push(error(`could not write ${report.expectedFile}: ${messageOf(thrown)}`));
      attempt.outcome = 'error';
      return;
    }
    const sharer = matchedBy.get(expectedPath);
    if (sharer)
      attempt.problems.push(warning(`${sharer} matched ${report.expectedFile} before this update, and may not now`));
    if (settings.updateExpected) continue;
    const hint = "It is now written from this run's results. Review it, then commit it.";
    attempt.problems.push(error(`the expected file ${report.expectedFile} did not exist`, { hint }));
  }
  if (settings.updateExpected && proposed.length > 0) attempt.outcome = 'updated';
}

export async function runScript(job: Job): Promise<Verdict> {
  const { loaded, settings, context, log } = job;
  const { script } = loaded;
  const found = script
    ? [...loaded.problems, ...checkPermission(script, settings.allowCommands), ...checkFiles(script, context)]
    : loaded.problems;
  const problems = found.filter(({ note }) => !note);
  if (!script || problems.some(isError)) {
    const verdict = { attempt: withoutRun('invalid', problems), evidence: [] };
    if (script) markKnownError(verdict, script, job);
    return verdict;
  }
  if (!(await job.ready())) {
    return {
      attempt: withoutRun('error', [...problems, error('not run: Inferno is not available', { cause: 'inferno' })]),
      evidence: [],
    };
  }
  for (const problem of problems) log.write(formatProblem(problem, context.workspace.name(script.path)));

  const earlier: Attempt[] = [];
  let verdict = await attemptScript(script, problems, job);
  while (earlier.length < settings.retries && RETRIED.includes(verdict.attempt.outcome) && !context.signal.aborted) {
    earlier.push(verdict.attempt);
    log.write(`Attempt ${earlier.length} ended as ${verdict.attempt.outcome}. Trying again in new sessions.`);
    verdict = await attemptScript(script, problems, job);
  }
  if (earlier.length > 0 && isPassing(verdict.attempt)) verdict.attempt.outcome = 'flaky';
  writeBaselines(verdict, script, job);
  return { ...verdict, earlierAttempts: earlier.length > 0 ? earlier : undefined };
}
