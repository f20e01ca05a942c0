import { existsSync } from 'node:fs';
import { checkBrowser } from '../check/actions.js';
import { checkFiles, checkPermission } from '../check/files.js';
import type { Loaded } from '../check/load.js';
import { openSessions } from '../check/suites.js';
import type { Context } from '../orchestrator/context.js';
import { execute } from '../orchestrator/execute.js';
import type { Ending, Execution } from '../orchestrator/execution.js';
import type { ScriptLog } from '../orchestrator/script-log.js';
import { isKnownErrorName, type Script, type SessionSpec } from '../script/script.js';
import { asWarning, error, isError, toProblem, type Problem } from '../support/problem.js';
import { now } from '../support/time.js';
import { examine, type Evidence } from '../verdict/examine.js';
import { isWorthRetrying, judge, judgeChecks, type Facts, type Policy, type Standing } from '../verdict/outcome.js';
import type { Attempt } from '../verdict/report.js';
import { readBaseline, type BaselineWriter } from './baselines.js';
import { withExchanges } from './exchanges.js';
import type { Server } from './server.js';
import type { Settings } from './settings.js';

/** What running a script takes, besides what the orchestrator needs. */
export interface Job {
  readonly settings: Settings;
  readonly context: Context;
  readonly server: Server;
  readonly baselines: BaselineWriter;
}

/** A script's report before its files are stored, and what backs it. */
export interface Verdict {
  readonly attempt: Attempt;
  readonly earlierAttempts?: readonly Attempt[];
  readonly evidence: readonly Evidence[];
}

const policyFor = (path: string, { knownErrors, updateExpected }: Settings): Policy => ({
  meantToFail: knownErrors && isKnownErrorName(path),
  updateExpected,
});

const unopened = ({ expectedFile }: SessionSpec): Standing => ({
  status: 'ruled-out',
  hasExpectedFile: existsSync(expectedFile.text),
});

/** The verdict on a script for which no session was asked. */
export function withoutRun(ending: Ending, problems: Problem[], policy?: Policy, script?: Script): Verdict {
  const sessions = script?.sessions.map(unopened) ?? [];
  const { outcome } = judge({ ending, problems, sessions }, policy ?? { meantToFail: false, updateExpected: false });
  return { attempt: { outcome, durationMs: 0, problems, sessions: [], steps: [] }, evidence: [] };
}

/** Runs the script once, in new sessions, and holds the results against their baselines. */
export async function tryOnce(script: Script, job: Job, log: ScriptLog) {
  const started = now();
  const execution = await execute(script, job.context, log, policyFor(script.path, job.settings).meantToFail);
  return { ...hold(script, execution, job, log), execution, durationMs: Math.round(now() - started) };
}

export function hold(script: Script, execution: Execution, { settings, context }: Job, { secrets }: ScriptLog) {
  const terms = {
    script,
    execution,
    fields: settings.fields,
    inputs: settings.inputs,
    baseUrl: context.inferno.url,
    secrets,
  };
  const examined = examine(terms, (session) => readBaseline(session, context));
  const facts: Facts =
    examined.sessions.length > 0 ? examined : { ...examined, sessions: script.sessions.map(unopened) };
  return { facts, evidence: examined.sessions };
}

export type Try = Awaited<ReturnType<typeof tryOnce>>;

/** `before` and `after` are the problems that the run itself does not know of. */
export function attemptOf(
  tried: Try,
  { outcome, remarks }: ReturnType<typeof judge>,
  before: Problem[],
  after: Problem[] = [],
): Attempt {
  const { facts, evidence, execution, durationMs } = tried;
  const problems = [...before, ...facts.problems, ...remarks, ...after];
  return {
    outcome,
    ending: facts.ending,
    durationMs,
    problems,
    sessions: evidence.map(({ report }) => report),
    steps: execution.steps,
  };
}

/** Checks a script and awaits Inferno. Gives the script and its warnings, or the verdict that it cannot run. */
export async function admit(
  { script, problems: loaded }: Loaded,
  job: Job,
  log: ScriptLog,
): Promise<{ script: Script; checked: Problem[] } | Verdict> {
  const { settings, context, server } = job;
  if (!script) return withoutRun('invalid', loaded);

  const found = [
    ...loaded,
    ...checkPermission(script, settings.allowCommands),
    ...checkBrowser(script),
    ...checkFiles(script, context),
  ];
  const checked = found.filter(({ note }) => !note);
  if (checked.some(isError)) return withoutRun('invalid', checked, policyFor(script.path, settings), script);

  if (!(await server.ready(context.inferno, log.write.bind(log))))
    return withoutRun('failed', [...checked, error('not run: Inferno is not available', { cause: 'inferno' })]);
  for (const problem of checked) log.problem(problem);
  return { script, checked };
}

export async function runScript(loaded: Loaded, job: Job, log: ScriptLog): Promise<Verdict> {
  const { settings, context, baselines } = job;
  const admitted = await admit(loaded, job, log);
  if ('attempt' in admitted) return admitted;

  const { script, checked } = admitted;
  const policy = policyFor(script.path, settings);
  const earlierAttempts: Attempt[] = [];
  for (;;) {
    const tried = await tryOnce(script, job, log);
    const { facts, evidence } = tried;
    const mayRetry = earlierAttempts.length < settings.retries && !context.signal.aborted;
    if (mayRetry && isWorthRetrying(facts, policy)) {
      const failed = attemptOf(tried, judge(facts, { ...policy, updateExpected: false }), checked);
      earlierAttempts.push(failed);
      log.write(`Attempt ${earlierAttempts.length} ended as ${failed.outcome}. Trying again in new sessions.`);
      continue;
    }
    const written = baselines.write(log.path, evidence);
    const retried = earlierAttempts.length > 0;
    const shown = await Promise.all(evidence.map((session) => withExchanges(session, job, log.secrets)));
    const judged = judge({ ...facts, retried, unwritten: written.failed }, policy);
    return {
      attempt: attemptOf({ ...tried, evidence: shown }, judged, checked, written.problems),
      evidence: shown,
      earlierAttempts: retried ? earlierAttempts : undefined,
    };
  }
}

/** Finds every problem that shows without running a test. With a server, that takes sessions. */
export async function checkScript({ script, problems: loaded }: Loaded, job: Job, log: ScriptLog): Promise<Verdict> {
  const { settings, context, server } = job;
  if (!script) return withoutRun('invalid', loaded);
  const started = now();
  // The run may have --allow-commands, or be on another machine.
  const found = [
    ...loaded,
    ...[...checkPermission(script, settings.allowCommands), ...checkBrowser(script)].map(asWarning),
    ...checkFiles(script, context),
  ];
  if (server.isNamed && (await server.ready(context.inferno, log.write.bind(log)))) {
    const opened = openSessions(script, context, log.secrets);
    found.push(
      ...(await opened.then(
        ({ problems }) => problems,
        (thrown: unknown) => [toProblem(thrown)],
      )),
    );
  }
  const judged = judgeChecks(found, policyFor(script.path, settings));
  return { attempt: { ...judged, durationMs: Math.round(now() - started), sessions: [], steps: [] }, evidence: [] };
}
