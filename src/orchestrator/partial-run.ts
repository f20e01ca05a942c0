// `run --only`: the script's steps, with each run narrowed to the chosen tests and groups, and an end after the last.
import { parseIssue, type Issue } from '../diagnosis/evidence/issue.js';
import { blamesEarlierTest, saysNoRequestMade } from '../diagnosis/evidence/kit-messages.js';
import type { Inferno } from '../inferno/client.js';
import { comesFirst, isWithin, outermost, unitOf, withProviders } from '../inferno/prerequisites.js';
import { ownRequests } from '../inferno/requests.js';
import type { Session } from '../inferno/session.js';
import { family, label, type Runnable } from '../inferno/tree.js';
import { byRunnable, type Result } from '../inferno/types.js';
import { canRunInPart, runStartedIn, type Script, type StartRun, type Step } from '../script/script.js';

/** A narrowed run had nothing to work on, so the script must start again in new sessions, with its runs whole. */
export class NeedsEarlierTests extends Error {}

/** A `start_run` step that covers some of what was chosen. */
interface CoveringRun {
  readonly step: Step;
  readonly action: StartRun;
  readonly session: Session;
  readonly whole: Runnable;
  /** The tests and groups that were asked for, by the ids as they were given. */
  readonly chosen: ReadonlyMap<string, readonly Runnable[]>;
  /** What is compared. */
  readonly units: readonly Runnable[];
}

/** An id may name its session, as in `client:1.2`. */
function runnablesNamed(id: string, { name, tree }: Session): Runnable[] {
  return tree.matching(id.startsWith(`${name}:`) ? id.slice(name.length + 1) : id);
}

function coveringRun(step: Step, sessions: readonly Session[], ids: readonly string[]): CoveringRun[] {
  const { action } = step;
  if (action.kind !== 'start_run') return [];
  const session = sessions.find(({ name }) => runStartedIn(name, step));
  const [whole] = session?.tree.matching(action.runnable.text) ?? [];
  if (!session || !whole) return [];

  const overlaps = (runnable: Runnable): boolean => isWithin(runnable, whole) || isWithin(whole, runnable);
  const named = ids.map((id) => [id, runnablesNamed(id, session).filter(overlaps)] as const);
  const chosen = new Map(named.filter(([, runnables]) => runnables.length > 0));
  const units = [...chosen.values()]
    .flat()
    .map(unitOf)
    .map((unit) => (isWithin(unit, whole) ? unit : whole));
  return chosen.size > 0
    ? [{ step, action, session, whole, chosen, units: outermost(family(whole), new Set(units)) }]
    : [];
}

/** The script's inputs must not replace what the `earlier` parts of the run made of them, such as a login's token. */
const starting = ({ action }: CoveringRun, { id }: Runnable, earlier: readonly Runnable[] = []): StartRun => ({
  ...action,
  runnable: { ...action.runnable, text: id },
  keptInputs: earlier.flatMap(family).flatMap(({ outputs }) => outputs.map(({ name }) => name)),
});

export class PartialRun {
  private readonly runs: readonly CoveringRun[];
  /** What each run is replaced with. It is empty when the script must take all its steps as they are. */
  private readonly queues: ReadonlyMap<CoveringRun, readonly Runnable[]>;
  /** In the order in which they began. */
  private readonly begun: CoveringRun[] = [];

  /** `needsEarlierTests` says which tests and groups are known to work on what earlier ones found. */
  constructor(
    private readonly script: Script,
    sessions: readonly Session[],
    ids: readonly string[],
    needsEarlierTests: (id: string) => boolean,
  ) {
    this.runs = script.steps.flatMap((step) => coveringRun(step, sessions, ids));
    const queueOf = ({ units, whole }: CoveringRun): Runnable[] =>
      units.some(({ id }) => needsEarlierTests(id)) ? [whole] : withProviders(units, whole);
    this.queues = new Map(canRunInPart(script) ? this.runs.map((run) => [run, queueOf(run)]) : []);
  }

  /** The ids that the script's runs cover. */
  get found(): string[] {
    return this.runs.flatMap(({ chosen }) => [...chosen.keys()]);
  }

  /** What is compared in a session. */
  selectionIn(session: Session): Runnable[] {
    return this.runs.flatMap((run) => (run.session === session ? run.units : []));
  }

  chosenIn(session: Session): Runnable[] {
    const chosen = this.runs.flatMap((run) => (run.session === session ? [...run.chosen.values()].flat() : []));
    return [...new Set(chosen.flatMap(family))].filter(({ kind }) => kind === 'test');
  }

  /** For a session whose run is done. It throws if a narrowed run has ended, and a part of it had nothing to work on. */
  async review({ id, watcher }: Session, inferno: Inferno): Promise<void> {
    const run = this.begun.at(-1);
    const queue = (run && this.queues.get(run)) ?? [];
    if (!run || queue.includes(run.whole) || watcher.started.at(-1) !== queue.at(-1)?.id) return;
    const cutOff = run.units.filter((unit) => !comesFirst(unit, run.whole));
    const results = cutOff.length > 0 ? await inferno.results(id) : [];
    const idle = cutOff.filter((unit) => !wasExercised(unit, results));
    if (idle.length > 0) throw new NeedsEarlierTests(`${idle.map(label).join(', ')} had nothing to work on alone`);
  }

  /** The step to take in place of one that matched. */
  take(step: Step): Step {
    const run = this.runs.find(({ action }) => action === step.action);
    const [first] = (run && this.queues.get(run)) ?? [];
    if (!run || !first) return step;
    this.begun.push(run);
    return { ...step, action: starting(run, first) };
  }

  /** The script's steps, after those that lead from each runnable of the current run to the next. */
  stepsFor(session: Session): readonly Step[] {
    const { steps } = this.script;
    const run = this.begun.at(-1);
    if (!run) return steps;
    const { at, timeout } = run.step;
    const queue = this.queues.get(run) ?? [];
    const afterWhole = steps.find((step) =>
      session.matches(step, { status: 'done', lastCompleted: run.whole.id, key: '' }),
    );
    const afterQueue = new Set(this.begun).size === this.runs.length ? { at, setup: [], action: END } : afterWhole;

    const links = queue.flatMap((runnable, index): Step | [] => {
      const next = queue[index + 1];
      const step = next
        ? { at, timeout, setup: [], action: starting(run, next, queue.slice(0, index + 1)) }
        : afterQueue;
      const state = { status: 'done', lastCompleted: { text: runnable.id, at }, byLastTest: false } as const;
      return step ? { ...step, ...state, session: undefined } : [];
    });
    return [...links, ...steps];
  }
}

const END = { kind: 'END_SCRIPT' } as const;

/**
 * Whether a group that ran without the groups before it tested the server. It did not if it made no request, or if, before any
 * request failed, its first test gave up without one or a test missed the request of another.
 */
function wasExercised(unit: Runnable, results: readonly Result[]): boolean {
  const byId = byRunnable(results);
  const tests = family(unit).flatMap(({ id, kind }) => (kind === 'test' && byId.get(id)) || []);
  const ran = tests.filter(({ result }) => result !== 'omit');
  const hasAsked = (result: Result): boolean => ownRequests(result).length > 0;
  const lacksEarlierTest = (result: Result, index: number): boolean =>
    !hasAsked(result) &&
    result.result !== 'pass' &&
    (index === 0 || missesRequest(parseIssue(result.result_message ?? '')));

  const firstFailure = ran.findIndex((result) => hasAsked(result) && result.result !== 'pass');
  const isIdle = ran.slice(0, firstFailure < 0 ? undefined : firstFailure).some(lacksEarlierTest);
  return ran.length === 0 || (!isIdle && ran.some(hasAsked));
}

const missesRequest = (message: Issue): boolean => saysNoRequestMade(message) || blamesEarlierTest(message);
