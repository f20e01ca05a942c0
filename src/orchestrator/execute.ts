import { learnSecrets } from '../comparer/results-file.js';
import type { Inferno } from '../inferno/client.js';
import { SessionData } from '../inferno/run-inputs.js';
import type { Result } from '../inferno/types.js';
import { inputText } from '../script/node.js';
import type { Script } from '../script/script.js';
import { error, formatProblem, isError, messageOf, toProblem, warning, type Problem } from '../support/problem.js';
import { now } from '../support/time.js';
import type { Context } from './context.js';
import { Driver, type TakenStep } from './driver.js';
import { BrokeOff, TimedOut } from './endings.js';
import { preflight } from './preflight.js';
import { explainTimeout } from './progress.js';
import type { ScriptLog } from './script-log.js';
import { createSessions, type Session } from './session.js';

/** Results are compared after `finished` and `broke-off`. */
export type Ending = 'finished' | 'broke-off' | 'invalid' | 'failed' | 'timeout' | 'cancelled';

export interface Snapshot {
  session: Session;
  /** Absent when Inferno would not give them. */
  results?: Result[];
  data: SessionData;
}

export interface Execution {
  ending: Ending;
  problems: Problem[];
  steps: TakenStep[];
  snapshots: Snapshot[];
}

/** Tidying up after a failure gets little time: Inferno may be the cause, and GitHub allows a cancelled step 7.5 s. */
const TIDY_MS = 1500;
const SAVE_MS = 20_000;

async function takeSnapshot(snapshot: Snapshot, inferno: Inferno, log: ScriptLog): Promise<void> {
  const { session } = snapshot;
  if (session.credentialNames.size > 0 || session.spec.alternates.length > 0)
    snapshot.data = await session.data(inferno);
  const results = await inferno.results(session.id);
  if (session.spec.fields.io) for (const result of results) await inferno.fillLargeValues(session.id, result);
  learnSecrets(log.secrets, results);
  snapshot.results = results;
}

function endingOf(thrown: unknown, signal: AbortSignal): Ending {
  if (signal.aborted) return 'cancelled';
  return thrown instanceof TimedOut ? 'timeout' : thrown instanceof BrokeOff ? 'broke-off' : 'failed';
}

/** Credentials that the script spells out must be known before anything is logged. */
function learnWrittenSecrets({ steps }: Script, sessions: Session[], log: ScriptLog): void {
  for (const { name, node } of steps.flatMap(({ action }) => (action.kind === 'start_run' ? action.inputs : []))) {
    if (sessions.some(({ credentialNames }) => credentialNames.has(name.text.toLowerCase())))
      log.secrets.addCredentials(inputText(node));
  }
}

/** Runs one checked script in new sessions, saves their results, and leaves no run going. */
export async function execute(script: Script, shared: Context, log: ScriptLog): Promise<Execution> {
  const onRetry = (fault: string): void => {
    log.write(`  retrying ${fault}`);
  };
  const context = { ...shared, inferno: shared.inferno.with({ onRetry }) };
  const { inferno, signal } = context;
  const sessions: Session[] = [];
  const driver = new Driver(script, sessions, context, log, now());
  const problems: Problem[] = [];
  let ending: Ending = 'finished';
  let cause: unknown;

  try {
    problems.push(...(await createSessions(script, context, log.secrets, sessions)));
    learnWrittenSecrets(script, sessions, log);
    for (const { name, url } of sessions) log.write(`[${name}] ${url}`);
    if (sessions.length > 0) problems.push(...(await preflight(script, sessions, context)));
    if (problems.some(isError)) return { ending: 'invalid', problems, steps: [], snapshots: [] };
    for (const problem of problems) log.write(formatProblem(problem, context.workspace.name(script.path)));
    await driver.drive();
  } catch (thrown) {
    [ending, cause] = [endingOf(thrown, signal), thrown];
    if (ending === 'broke-off' || ending === 'failed') problems.push(toProblem(thrown, driver.step?.at));
  }

  const snapshots = sessions.map((session): Snapshot => ({ session, data: new SessionData([]) }));
  const tidy = (): Inferno => inferno.with({ budgetMs: TIDY_MS, signal: AbortSignal.timeout(TIDY_MS + 500) });
  if (ending === 'finished' || ending === 'broke-off') {
    try {
      const stuck = cause instanceof BrokeOff ? cause.cancelFirst : undefined;
      if (stuck && !(await stuck.watcher.cancel(inferno, context.pollTimeoutMs)))
        throw new TimedOut(stuck, context.pollTimeoutMs, {});
      await Promise.all(snapshots.map((snapshot) => takeSnapshot(snapshot, inferno, log)));
    } catch (thrown) {
      [ending, cause] = [endingOf(thrown, signal), thrown];
      if (ending === 'failed') problems.push(toProblem(thrown));
    }
  }
  const isInfernoDown = problems.some((problem) => problem.cause === 'inferno');
  const saving =
    ending === 'cancelled' || isInfernoDown
      ? tidy()
      : inferno.with({ budgetMs: Math.min(SAVE_MS, inferno.patience.budgetMs), retryMs: TIDY_MS });
  const unsaved = snapshots.filter(({ results }) => !results);
  await Promise.allSettled(unsaved.map((snapshot) => takeSnapshot(snapshot, saving, log)));
  if (ending === 'cancelled') problems.push(error('cancelled before the script ended', driver.step?.at));
  else if (cause instanceof TimedOut) {
    const { session } = cause;
    problems.push({
      ...driver.step?.at,
      ...explainTimeout(cause, snapshots.find((taken) => taken.session === session)?.results),
    });
  }

  const active = sessions.filter(
    ({ watcher: { state } }) => ending !== 'finished' || state.status === 'waiting' || state.status === 'busy',
  );
  await Promise.all(
    active.map(({ name, watcher }) =>
      watcher.cancel(tidy(), TIDY_MS).catch((thrown: unknown) => {
        problems.push(warning(`could not cancel the run of the session "${name}": ${messageOf(thrown)}`));
      }),
    ),
  );
  log.release();
  return { ending, problems: [...driver.warnings, ...problems], steps: driver.taken, snapshots };
}
