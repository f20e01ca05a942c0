import type { Inferno } from '../inferno/client.js';
import { SessionData } from '../inferno/run-inputs.js';
import type { Session } from '../inferno/session.js';
import type { Script } from '../script/script.js';
import { error, isError, messageOf, toProblem, warning, type Details, type Problem } from '../support/problem.js';
import { duration, now } from '../support/time.js';
import { collect } from './collect.js';
import type { Context, Selection } from './context.js';
import { Driver } from './driver.js';
import { BrokeOff, NotSelected, TimedOut } from './endings.js';
import { isComparable, type Ending, type Execution, type SessionResults } from './execution.js';
import { NeedsEarlierTests, PartialRun } from './partial-run.js';
import { openSessions } from './preflight/open-sessions.js';
import { explainTimeout } from './progress.js';
import type { ScriptLog } from './script-log.js';

/** Tidying up after a failure gets little time: Inferno may be the cause, and GitHub allows a cancelled step 7.5 s. */
const TIDY_MS = 1500;
const SAVE_MS = 20_000;

/** A crash is not told a second time. */
const tidy = (inferno: Inferno): Inferno =>
  inferno.with({ budgetMs: TIDY_MS, signal: AbortSignal.timeout(TIDY_MS + 500), crashOf: undefined });

/** How far a script got, before anything is tidied up. */
interface Reached {
  ending: Ending;
  problems: Problem[];
  timedOut?: TimedOut;
  collected?: SessionResults[];
}

function stoppedBy(thrown: unknown, at: Details | undefined, signal: AbortSignal): Reached {
  if (signal.aborted) return { ending: 'cancelled', problems: [error('cancelled before the script ended', at)] };
  if (thrown instanceof TimedOut) return { ending: 'timeout', problems: [], timedOut: thrown };
  return { ending: thrown instanceof BrokeOff ? 'broke-off' : 'failed', problems: [toProblem(thrown, at)] };
}

/** Takes the steps, and collects the results if they are to be compared. */
async function driveAndCollect(
  driver: Driver,
  sessions: Session[],
  context: Context,
  log: ScriptLog,
): Promise<Reached> {
  const { inferno, signal, pollTimeoutMs } = context;
  let reached: Reached = { ending: 'finished', problems: [] };
  let stuck: Session | undefined;
  try {
    await driver.drive();
  } catch (thrown) {
    if (thrown instanceof NeedsEarlierTests) throw thrown;
    reached = stoppedBy(thrown, driver.step?.at, signal);
    stuck = thrown instanceof BrokeOff ? thrown.cancelFirst : undefined;
  }
  if (!isComparable(reached.ending)) return reached;
  try {
    if (stuck && !(await stuck.watcher.cancel(inferno, pollTimeoutMs))) throw new TimedOut(stuck, pollTimeoutMs, {});
    const collected = await Promise.all(
      sessions.map((session) => collect(session, driver.script, inferno, log.secrets)),
    );
    return { ...reached, collected };
  } catch (thrown) {
    const stopped = stoppedBy(thrown, undefined, signal);
    return { ...stopped, problems: [...reached.problems, ...stopped.problems] };
  }
}

/** After a failure, saves whatever results Inferno gives in a short time. */
function salvage(
  script: Script,
  sessions: Session[],
  reached: Reached,
  inferno: Inferno,
  log: ScriptLog,
): Promise<SessionResults[]> {
  const isHurried = reached.ending === 'cancelled' || reached.problems.some(({ cause }) => cause === 'inferno');
  const budgetMs = Math.min(SAVE_MS, inferno.limits.budgetMs);
  const saving = isHurried ? tidy(inferno) : inferno.with({ budgetMs, retryMs: TIDY_MS });
  const save = (session: Session): Promise<SessionResults> =>
    collect(session, script, saving, log.secrets).catch(() => ({
      session,
      data: new SessionData([]),
      requests: new Map(),
    }));
  return Promise.all(sessions.map(save));
}

async function cancelRuns(sessions: Session[], ending: Ending, inferno: Inferno): Promise<Problem[]> {
  const mayBeActive = ({ watcher: { state } }: Session): boolean =>
    ending !== 'finished' || state.status === 'waiting' || state.status === 'busy';
  const cancel = ({ name, watcher }: Session): Promise<Problem[]> =>
    watcher.cancel(tidy(inferno), TIDY_MS).then(
      () => [],
      (thrown: unknown) => [warning(`could not cancel the run of the session "${name}": ${messageOf(thrown)}`)],
    );
  return (await Promise.all(sessions.filter(mayBeActive).map(cancel))).flat();
}

/** A slow test and a dead worker look alike, until the worker is asked to cancel. */
async function proveWorker({ session }: TimedOut, { inferno, pollTimeoutMs }: Context): Promise<Problem[]> {
  if (await session.watcher.cancel(inferno, pollTimeoutMs).catch(() => false)) return [];
  const message = `Inferno's worker did not cancel the run in ${duration(pollTimeoutMs)}, so it is stuck or down`;
  return [error(message, { cause: 'inferno' })];
}

function select(
  script: Script,
  sessions: Session[],
  { idsFor, needsEarlierTests, found }: Selection,
  path: string,
): PartialRun {
  const partial = new PartialRun(script, sessions, idsFor(path), (id) => needsEarlierTests(path, id));
  if (partial.found.length === 0) throw new NotSelected();
  for (const id of partial.found) found.add(id);
  return partial;
}

/** Runs one checked script in new sessions, saves their results, and leaves no run going. */
export async function execute(
  script: Script,
  context: Context,
  log: ScriptLog,
  meantToFail: boolean,
): Promise<Execution> {
  try {
    return await executeInNewSessions(script, context, log, meantToFail);
  } catch (thrown) {
    if (!(thrown instanceof NeedsEarlierTests) || !context.selection) throw thrown;
    log.write(`${thrown.message}, so the script starts again, with the earlier tests too`);
    const selection = { ...context.selection, needsEarlierTests: () => true };
    return executeInNewSessions(script, { ...context, selection }, log, meantToFail);
  }
}

async function executeInNewSessions(
  script: Script,
  shared: Context,
  log: ScriptLog,
  meantToFail: boolean,
): Promise<Execution> {
  const startedAt = now();
  const onRetry = (fault: string): void => {
    log.write(`  retrying ${fault}`);
  };
  const context = { ...shared, inferno: shared.inferno.with({ onRetry }) };
  const { inferno, signal } = context;

  const execution = (reached: Pick<Execution, 'ending' | 'problems'> & Partial<Execution>): Execution => ({
    ...{ script, baseUrl: inferno.url, secrets: log.secrets, steps: [], sessions: [], saved: [] },
    ...reached,
    durationMs: Math.round(now() - startedAt),
  });

  let opened;
  try {
    opened = await openSessions(script, context, log.secrets);
  } catch (thrown) {
    return execution(stoppedBy(thrown, undefined, signal));
  }
  const { sessions, problems: found } = opened;
  for (const { name, url } of sessions) log.write(`[${name}] ${url}`);
  if (found.some(isError)) return execution({ ending: 'invalid', problems: found });
  for (const problem of found) log.problem(problem);

  const partial = context.selection && select(script, sessions, context.selection, log.path);
  const driver = new Driver(script, sessions, context, log, startedAt, partial);
  const reached = await driveAndCollect(driver, sessions, context, log).finally(() => driver.performer.perScript.end());
  const { ending, timedOut } = reached;
  const collected = reached.collected ?? (await salvage(script, sessions, reached, inferno, log));
  const lateResults = collected.find(({ session }) => session === timedOut?.session)?.results;
  const timeouts = timedOut ? [{ ...driver.step?.at, ...explainTimeout(timedOut, lateResults) }] : [];
  const needsProof = timedOut && meantToFail && timeouts.every(({ cause }) => cause === undefined);
  const unproved = needsProof ? await proveWorker(timedOut, context) : [];
  const uncancelled = await cancelRuns(sessions, ending, inferno);
  log.release();
  const problems = [
    ...driver.performer.warnings,
    ...found,
    ...reached.problems,
    ...timeouts,
    ...unproved,
    ...uncancelled,
  ];
  return execution({
    ending,
    problems,
    steps: driver.taken,
    sessions: collected.map((sessionResults) => ({
      ...sessionResults,
      selection: partial?.selectionIn(sessionResults.session),
      chosen: partial?.chosenIn(sessionResults.session),
    })),
    saved: [...driver.performer.saved.values(), ...driver.performer.loadedIds],
  });
}
