// `run --only`: the script's steps, with each run narrowed to the chosen tests and groups, and an end after the last.
import type { Session } from '../inferno/session.js';
import { ancestors, type Runnable } from '../inferno/tree.js';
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
  readonly parts: readonly Runnable[];
  /** The ids, as they were given, that it covers. */
  readonly ids: readonly string[];
}

function narrow(step: Step, sessions: readonly Session[], ids: readonly string[]): NarrowedRun[] {
  const { action } = step;
  if (action.kind !== 'start_run') return [];
  const session = sessions.find(({ name }) => (action.session ? action.session.text === name : appliesTo(step, name)));
  const [whole] = session?.tree.matching(action.runnable.text) ?? [];
  if (!session || !whole) return [];

  const partsFor = (id: string): Runnable[] =>
    session.tree
      .matching(id)
      .map(nearestToRun)
      .flatMap((chosen) => (isWithin(whole, chosen) ? whole : isWithin(chosen, whole) ? chosen : []));
  const chosen = new Set(ids.flatMap(partsFor));
  const parts = session.tree.all.filter(
    (part) => chosen.has(part) && !ancestors(part).some((above) => chosen.has(above)),
  );
  return parts.length > 0
    ? [{ step, action, session, whole, parts, ids: ids.filter((id) => partsFor(id).length > 0) }]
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
  partsIn(session: Session): Runnable[] {
    return this.runs.flatMap((run) => (run.session === session ? run.parts : []));
  }

  /** The parts that would have come after other tests of their run. */
  cutOffIn(session: Session): Runnable[] {
    const isFirst = (part: Runnable, whole: Runnable): boolean =>
      part === whole || (part.parent?.children[0] === part && isFirst(part.parent, whole));
    return this.runs.flatMap((run) =>
      run.session === session ? run.parts.filter((part) => !isFirst(part, run.whole)) : [],
    );
  }

  /** The step to take in place of one that matched. */
  take(step: Step): Step {
    const own = this.steps.find(({ action }) => action === step.action);
    const run = this.runs.find((candidate) => candidate.step === own);
    const [first] = run?.parts ?? [];
    if (!run || !first) return step;
    this.begun.add(run);
    this.current.set(run.session, run);
    return { ...step, action: starting(run, first) };
  }

  /** The script's steps, after those that lead from one part of a narrowed run to the next. */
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

    const links = run.parts.flatMap((part, index): Step | [] => {
      const state = {
        status: 'done',
        lastCompleted: { text: part.id, at },
        byLastTest: false,
        session: undefined,
      } as const;
      const next = run.parts[index + 1];
      if (next) return { at, timeout, ...state, action: starting(run, next) };
      if (isLastRun) return { at, ...state, action: { kind: 'END_SCRIPT' } };
      return afterWhole ? { ...afterWhole, ...state } : [];
    });
    return [...links, ...this.steps];
  }

  private isThrough(session: Session): boolean {
    const { state, started } = session.watcher;
    const last = this.current.get(session)?.parts.at(-1)?.id ?? '';
    return started.includes(last) && (state.status === 'done' || started.at(-1) !== last);
  }
}
