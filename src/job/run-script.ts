import { execute } from '../orchestrator/execute.js';
import type { ScriptLog } from '../orchestrator/script-log.js';
import type { ParsedScript } from '../script/parse-script.js';
import type { Script } from '../script/script.js';
import { hasOutageCause, type Problem } from '../support/problem.js';
import { duration, sleep } from '../support/time.js';
import type { Examined } from '../verdict/examined.js';
import type { Attempt } from '../verdict/report.js';
import { attemptOf, finalOutcome, isWorthRetrying, judge, withoutSessions, type Verdict } from '../verdict/verdict.js';
import { defaultFilesExist, readBaselines } from './baselines/expected-files.js';
import { checkBeforeRun, isMeantToFail } from './check-script.js';
import { withDescriptions } from './descriptions.js';
import { examine, policyOf } from './examine.js';
import { withExchanges } from './exchanges.js';
import type { Job } from './job.js';

/** What is down needs time to come back: 5 s, then 15 s, 45 s, and 2 min from there on. */
const pauseAfterOutage = (retries: number): number => Math.min(5000 * 3 ** retries, 120_000);

/** Runs the script once, in new sessions. */
export const executeOnce = (script: Script, job: Job, log: ScriptLog): Promise<Examined> =>
  job.provider.using(async () =>
    examine(await execute(script, job.context, log, isMeantToFail(script, job.settings)), job, log),
  );

/** Holds an execution against the baselines as they are now. `checked` is what was found before it. */
export function verdictOn(execution: Examined, checked: readonly Problem[], job: Job): Verdict {
  const { script, sessions, ending, problems, durationMs, steps } = execution;
  const policy = policyOf(script, job);
  if (sessions.length === 0) {
    const unopened = withoutSessions(ending, [...checked, ...problems], defaultFilesExist(script), policy.meantToFail);
    return { ...unopened, ending, durationMs, steps };
  }
  const verdict = judge(execution, readBaselines(execution, job.context.workspace), policy);
  return { ...verdict, problems: [...checked, ...verdict.problems] };
}

async function prepareRetry(
  { outcome, problems }: Verdict,
  earlier: number,
  { context, provider }: Job,
  log: ScriptLog,
) {
  const outages = problems.filter(hasOutageCause);
  const pauseMs = outages.length > 0 ? pauseAfterOutage(earlier) : 0;
  const [why, when] = outages[0] ? [`: ${outages[0].message}`, `, in ${duration(pauseMs)}`] : ['', ''];
  log.write(`Attempt ${earlier + 1} ended as ${outcome}${why}. Trying again in new sessions${when}.`);
  // A cancel ends the pause, and the next attempt reports it.
  await sleep(pauseMs, context.signal).catch(() => undefined);
  if (outages.some(({ cause }) => cause === 'terminology')) await provider.renewValidator();
}

export async function runScript(source: ParsedScript, job: Job, log: ScriptLog): Promise<Verdict> {
  const { settings, context, baselines } = job;
  const { failOn, retries, updateExpected, showsBodies } = settings;
  const runnable = await checkBeforeRun(source, job, log);
  if ('outcome' in runnable) return runnable;

  const attempt = async (): Promise<Verdict> =>
    verdictOn(await executeOnce(runnable.script, job, log), runnable.checked, job);
  const earlier: Attempt[] = [];
  let verdict = await attempt();
  while (earlier.length < retries && !context.signal.aborted && isWorthRetrying(verdict, failOn)) {
    await prepareRetry(verdict, earlier.length, job, log);
    earlier.push(attemptOf(verdict));
    verdict = await attempt();
  }

  const written = baselines.write(log.path, verdict.sessions);
  const wasRetried = earlier.length > 0;
  return {
    ...verdict,
    outcome: written.failed ? 'error' : finalOutcome(verdict, failOn, { updates: updateExpected, wasRetried }),
    problems: [...verdict.problems, ...written.problems],
    sessions: await Promise.all(
      verdict.sessions.map(async (session) =>
        withDescriptions(await withExchanges(session, context.inferno, log.secrets, showsBodies), context.inferno),
      ),
    ),
    earlierAttempts: wasRetried ? earlier : undefined,
  };
}
