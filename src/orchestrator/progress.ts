import type { Inferno } from '../inferno/client.js';
import type { Session } from '../inferno/session.js';
import { family } from '../inferno/tree.js';
import { byUpdate, runnableIdOf, type Result } from '../inferno/types.js';
import { error, type Problem } from '../support/problem.js';
import { duration, now } from '../support/time.js';
import type { TimedOut } from './endings.js';
import type { ScriptLog } from './script-log.js';

const LOG_EVERY_MS = 15_000;
/** Counting tests means downloading results, which only a long run is worth. */
const COUNT_AFTER_MS = 90_000;

function describeProgress(session: Session, results: readonly Result[]): string {
  const { run } = session.watcher.state;
  const runnable = run && session.tree.byId(runnableIdOf(run));
  const total = runnable ? family(runnable).filter(({ kind }) => kind === 'test').length : 0;
  const tests = results.filter(
    (result) => result.test_id && result.test_run_id === run?.id && result.result !== 'wait',
  );
  const last = tests.sort(byUpdate).at(-1);
  return `${tests.length} of ${total} tests finished${last ? `, the last ${session.label(runnableIdOf(last))}` : ''}`;
}

/** Shows that a long run is alive. */
export class Progress {
  private readonly since = now();
  private loggedAt = now();

  constructor(
    private readonly session: Session,
    private readonly log: ScriptLog,
  ) {}

  async tick(inferno: Inferno): Promise<void> {
    const { session } = this;
    const { run } = session.watcher.state;
    if (!run || now() - this.loggedAt < LOG_EVERY_MS) return;
    this.loggedAt = now();
    let line = `[${session.name}] ${run.status} ${session.label(runnableIdOf(run))} for ${duration(now() - this.since)}`;
    if (now() - this.since > COUNT_AFTER_MS) {
      await session.watcher.fetchNewResults(inferno, run);
      line += `: ${describeProgress(session, session.watcher.known)}`;
    }
    this.log.write(line);
  }
}

const NOT_STARTED_HINT =
  "No worker took the run. Inferno's worker is busy, stuck or down: see its log. Or its web server stopped before it queued the run, which then never starts: set retries to try again in a new session.";
const NOT_FINISHED_HINT =
  "If the tests are slow, give this step a larger timeout. If they make no progress, Inferno's worker is stuck or down, or the run crashed there: see its log.";

export function explainTimeout(
  { session, afterMs, details }: TimedOut,
  results: readonly Result[] | undefined,
): Problem {
  const { state } = session.watcher;
  const progress = results && state.run ? `; ${describeProgress(session, results)}` : '';
  const start = `timed out after ${duration(afterMs)}`;
  if (state.status !== 'busy' || !state.run) {
    const hint = 'Nothing moved it on. If it needs longer, give the step before it a larger timeout.';
    return error(`${start}: the session "${session.name}" is still ${session.describe(state)}${progress}`, {
      ...details,
      hint,
    });
  }
  const what = `${session.label(runnableIdOf(state.run))} in the session "${session.name}"`;
  return error(`${start}: Inferno has not finished ${what}, which is still ${state.run.status}${progress}`, {
    ...details,
    cause: state.run.status === 'running' ? undefined : 'inferno',
    hint: state.run.status === 'queued' ? NOT_STARTED_HINT : NOT_FINISHED_HINT,
  });
}
