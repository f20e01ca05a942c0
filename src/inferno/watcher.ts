import { now, sleep } from '../support/time.js';
import type { Inferno } from './client.js';
import { explainCrash } from './crash.js';
import { Pacer } from './pacer.js';
import { ancestors, family, type Runnable, type SuiteTree } from './tree.js';
import { byCreation, runnableIdOf, type Result, type Run } from './types.js';
import { isDue, waitRecord } from './wait-record.js';

export interface State {
  /** `busy` covers every status that Inferno leaves by itself, and a wait that is not yet fully recorded. */
  readonly status: 'created' | 'busy' | 'waiting' | 'done';
  /** The run's runnable when done; the waiting test when waiting. */
  readonly lastCompleted: string;
  /** Differs for each run and each wait. */
  readonly key: string;
  readonly run?: Run;
  readonly wait?: Result;
}

/** A little more than the Ruby CLI's poll, which hides anything shorter. */
export const GRACE_MS = 3500;

/** Follows one session's state, with as little as it can download. */
export class Watcher {
  state: State = { status: 'created', lastCompleted: '', key: 'created' };
  /** Runnables that have a result from a finished run. */
  private readonly earlier = new Set<string>();
  /** The id of what each run that it has seen was to run. */
  readonly started: string[] = [];
  private results = new Map<string, Result>();
  private after: string | undefined;
  private unsure = { key: '', since: 0 };

  constructor(
    readonly sessionId: string,
    private readonly tree: SuiteTree,
    private readonly graceMs = GRACE_MS,
  ) {}

  /** The current run's results, as far as they were fetched. */
  get known(): Result[] {
    return [...this.results.values()];
  }

  /** Whether running it would replace a result. */
  hasResultsUnder(runnable: Runnable): boolean {
    return family(runnable).some(({ id }) => this.earlier.has(id));
  }

  async observe(inferno: Inferno): Promise<State> {
    const last = await inferno.lastRun(this.sessionId, this.state.run !== undefined);
    if (!last) return this.state;
    this.adopt(last);
    const crash = inferno.limits.crashOf?.(last.id);
    if (crash) {
      await this.fetchNewResults(inferno, last);
      throw explainCrash(crash, this.tree.byId(runnableIdOf(last)), this.known);
    }
    if (last.status === 'waiting') {
      const run = await this.fetchNewResults(inferno, last);
      this.state = this.waitState(run);
    }
    return this.state;
  }

  /** Takes a run, such as one just started, as the session's last. */
  adopt(run: Run): void {
    if (run.id !== this.state.run?.id) {
      [this.results, this.after] = [new Map<string, Result>(), undefined];
      this.started.push(runnableIdOf(run));
    }
    const id = runnableIdOf(run);
    this.state = {
      status: run.status === 'done' ? 'done' : 'busy',
      lastCompleted: id,
      key: `${run.id} ${run.status}`,
      run,
    };
    const runnable = this.tree.byId(id);
    if (run.status !== 'done' || !runnable) return;
    for (const member of family(runnable)) this.earlier.add(member.id);
    for (const group of ancestors(runnable))
      if (isDue(group, (child) => this.earlier.has(child))) this.earlier.add(group.id);
  }

  async fetchNewResults(inferno: Inferno, { id }: Run): Promise<Run> {
    const { results, ...run } = await inferno.run(id, { after: this.after });
    for (const result of results ?? []) this.results.set(result.id, result);
    // A waiting test's result changes in place, so it is always fetched again.
    this.after = (this.waitingTest() ?? this.newest(() => true))?.created_at;
    return run;
  }

  private newest(test: (result: Result) => boolean): Result | undefined {
    return this.known.filter(test).sort(byCreation).at(-1);
  }

  private waitingTest(): Result | undefined {
    return this.newest((result) => result.result === 'wait' && result.test_id !== undefined);
  }

  private waitState(run: Run): State {
    const wait = this.waitingTest();
    const busy: State = { status: 'busy', lastCompleted: '', key: `${run.id} ${run.status} ${wait?.id ?? ''}`, run };
    if (run.status !== 'waiting' || !wait) return busy;
    const runnable = this.tree.byId(runnableIdOf(run));
    const record = runnable ? waitRecord(runnable, wait, this.known, this.earlier) : 'unsure';
    if (record === 'unsure') {
      const key = `${wait.id} ${this.results.size}`;
      if (key !== this.unsure.key) this.unsure = { key, since: now() };
      if (now() - this.unsure.since < this.graceMs) return busy;
    }
    return record === 'incomplete'
      ? busy
      : { status: 'waiting', lastCompleted: runnableIdOf(wait), key: wait.id, run, wait };
  }

  /** Polls until `accept` holds or the time is up, and gives the last state either way. */
  async until(inferno: Inferno, accept: (state: State) => boolean | Promise<boolean>, limitMs: number): Promise<State> {
    const deadline = now() + limitMs;
    const pacer = new Pacer();
    for (;;) {
      const state = await this.observe(inferno);
      if ((await accept(state)) || now() >= deadline) return state;
      await sleep(Math.min(pacer.next(state), deadline - now()), inferno.limits.signal);
    }
  }

  /** Cancels the active run and waits for it to end. A test that starts to wait undoes a cancel, so it is repeated. */
  async cancel(inferno: Inferno, limitMs: number): Promise<boolean> {
    const deadline = now() + limitMs;
    for (let first = true; ; first = false) {
      const { status, run } = await this.until(
        inferno,
        (state) => state.status !== 'busy' || (state.run?.status !== 'cancelling' && state.run?.status !== 'waiting'),
        first ? limitMs / 2 : deadline - now(),
      );
      if (!run || status === 'done') return true;
      if (run.status !== 'cancelling') await inferno.cancelRun(run.id);
      if (now() >= deadline) return false;
      await sleep(10, inferno.limits.signal);
    }
  }
}
