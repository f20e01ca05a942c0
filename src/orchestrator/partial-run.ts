// `run --only`: the script's steps, with each run narrowed to the chosen tests and groups, and an end after the last.
import type { Inferno } from '../inferno/client.js';
import type { Session } from '../inferno/session.js';
import { ancestors, family, type Runnable } from '../inferno/tree.js';
import type { Result } from '../inferno/types.js';
import { appliesTo, type StartRun, type Step } from '../script/script.js';

const isWithin = (inner: Runnable, outer: Runnable): boolean => inner === outer || ancestors(inner).includes(outer);

const nearestToRun = (runnable: Runnable): Runnable =>
  [runnable, ...ancestors(runnable)].find(({ userRunnable }) => userRunnable) ?? runnable;

/** A `start_run` step that covers some of what was chosen. */
interface NarrowedRun {
  readonly step: Step;
  readonly action: StartRun;
  readonly session: Session;
  readonly whole: Runnable;
  /** What to run in its place, in the suite's order. */
  readonly runnables: readonly Runnable[];
  /** The ids, as they were given, that it covers. */
  readonly ids: readonly string[];
}

/** No test of the whole run comes before it. */
const isFirst = (runnable: Runnable, whole: Runnable): boolean =>
  runnable === whole || (runnable.parent?.children[0] === runnable && isFirst(runnable.parent, whole));

function narrow(step: Step, sessions: readonly Session[], ids: readonly string[]): NarrowedRun[] {
  const { action } = step;
  if (action.kind !== 'start_run') return [];
  const session = sessions.find(({ name }) => (action.session ? action.session.text === name : appliesTo(step, name)));
  const [whole] = session?.tree.matching(action.runnable.text) ?? [];
  if (!session || !whole) return [];

  const runnablesFor = (id: string): Runnable[] =>
    session.tree
      .matching(id)
      .map(nearestToRun)
      .flatMap((chosen) => (isWithin(whole, chosen) ? whole : isWithin(chosen, whole) ? chosen : []));
  const chosen = new Set(ids.flatMap(runnablesFor));
  const runnables = session.tree.all.filter(
    (runnable) => chosen.has(runnable) && !ancestors(runnable).some((above) => chosen.has(above)),
  );
  return runnables.length > 0
    ? [{ step, action, session, whole, runnables, ids: ids.filter((id) => runnablesFor(id).length > 0) }]
    : [];
}

const starting = ({ action }: NarrowedRun, { id }: Runnable): StartRun => ({
  ...action,
  runnable: { ...action.runnable, text: id },
});

export class PartialRun {
  private readonly runs: NarrowedRun[];
  private readonly begun = new Set<NarrowedRun>();
  /** In each session, the narrowed run that it started last. */
  private readonly current = new Map<Session, NarrowedRun>();
  /** For each narrowed run that has finished: whether it must be run whole after all. */
  private readonly widened = new Map<NarrowedRun, boolean>();

  constructor(
    private readonly steps: readonly Step[],
    sessions: readonly Session[],
    ids: readonly string[],
  ) {
    this.runs = steps.flatMap((step) => narrow(step, sessions, ids));
  }

  /** The ids that the script's runs cover. */
  get found(): string[] {
    return this.runs.flatMap(({ ids }) => ids);
  }

  /** What is run in a session, and so compared. */
  selectionIn(session: Session): Runnable[] {
    return this.runs.flatMap((run) => (run.session === session ? run.runnables : []));
  }

  chosenIn(session: Session): Runnable[] {
    const ids = this.runs.flatMap((run) => (run.session === session ? run.ids : []));
    const chosen = ids.flatMap((id) => session.tree.matching(id)).flatMap(family);
    return [...new Set(chosen)].filter(({ kind }) => kind === 'test');
  }

  wasWidened(session: Session): boolean {
    return [...this.widened].some(([run, isWhole]) => isWhole && run.session === session);
  }

  /** Once a narrowed run has finished, gives its runnables that had nothing to work on. If there are any, it is then run whole. */
  async review(session: Session, inferno: Inferno): Promise<Runnable[]> {
    const run = this.current.get(session);
    if (!run || this.widened.has(run) || !this.isThrough(session)) return [];
    const cutOff = run.runnables.filter((runnable) => !isFirst(runnable, run.whole));
    const results = cutOff.length > 0 ? await inferno.results(session.id) : [];
    const chosen = new Set(run.ids.flatMap((id) => session.tree.matching(id)));
    const idle = cutOff.filter((runnable) => !wasExercised(runnable, results, chosen));
    this.widened.set(run, idle.length > 0);
    return idle;
  }

  private queueOf(run: NarrowedRun): readonly Runnable[] {
    return this.widened.get(run) ? [...run.runnables, run.whole] : run.runnables;
  }

  /** The step to take in place of one that matched. */
  take(step: Step): Step {
    const own = this.steps.find(({ action }) => action === step.action);
    const run = this.runs.find((candidate) => candidate.step === own);
    const [first] = run?.runnables ?? [];
    if (!run || !first) return step;
    this.begun.add(run);
    this.current.set(run.session, run);
    return { ...step, action: starting(run, first) };
  }

  /** The script's steps, after those that lead from one runnable of a narrowed run to the next. */
  stepsFor(session: Session): readonly Step[] {
    const run = this.current.get(session);
    if (!run) return this.steps;
    const afterWhole = this.steps.find((step) =>
      session.matches(step, { status: 'done', lastCompleted: run.whole.id, key: '' }),
    );
    const isLastRun =
      this.begun.size === this.runs.length &&
      [...this.current].every(([other]) => other === session || this.isThrough(other));
    const { at, timeout } = run.step;

    const queue = this.queueOf(run);
    const links = queue.flatMap((runnable, index): Step | [] => {
      const state = {
        status: 'done',
        lastCompleted: { text: runnable.id, at },
        byLastTest: false,
        session: undefined,
      } as const;
      const next = queue[index + 1];
      if (next) return { at, timeout, ...state, setup: [], action: starting(run, next) };
      if (isLastRun) return { at, ...state, setup: [], action: { kind: 'END_SCRIPT' } };
      return afterWhole ? { ...afterWhole, ...state } : [];
    });
    return [...links, ...this.steps];
  }

  private isThrough(session: Session): boolean {
    const { state, started } = session.watcher;
    const run = this.current.get(session);
    const last = (run && this.queueOf(run).at(-1)?.id) ?? '';
    return started.includes(last) && (state.status === 'done' || started.at(-1) !== last);
  }
}

const hasRequests = ({ id, requests }: Result): boolean =>
  (requests ?? []).some((request) => (request.result_id ?? id) === id);

/**
 * Whether a runnable that ran without the tests before it tested the server. It did not if it made no request, if its first test
 * gave up without one, or if a test that was `chosen` by name did so and no failure before it says why.
 */
export function wasExercised(runnable: Runnable, results: readonly Result[], chosen: ReadonlySet<Runnable>): boolean {
  const byId = new Map(results.map((result) => [result.test_id, result]));
  const ran = family(runnable).flatMap((test) => {
    const result = byId.get(test.id);
    return result && result.result !== 'omit' ? { test, result, asked: hasRequests(result) } : [];
  });
  const firstFailure = ran.findIndex(({ result, asked }) => asked && ['fail', 'error'].includes(result.result));
  const isIdle = ran
    .slice(0, firstFailure < 0 ? undefined : firstFailure)
    .some(({ test, result, asked }, index) => !asked && result.result !== 'pass' && (index === 0 || chosen.has(test)));
  return ran.length === 0 || (!isIdle && ran.some(({ asked }) => asked));
}
