import { hasSecrets, learnFromResults, readData } from '../inferno/learn-secrets.js';
import { Pacer } from '../inferno/pacer.js';
import type { Session } from '../inferno/session.js';
import { GRACE_MS, type State } from '../inferno/watcher.js';
import type { ExternalAction } from '../script/actions/index.js';
import type { Script, Step } from '../script/script.js';
import { duration, now, sleep } from '../support/time.js';
import { Performer } from './actions/performer.js';
import type { Context } from './context.js';
import { asSetupFailure, TimedOut } from './endings.js';
import { nextMove } from './next-move.js';
import type { PartialRun } from './partial-run.js';
import { Progress } from './progress.js';
import type { ScriptLog } from './script-log.js';
import { loop, unended, unmatched } from './stuck.js';

/** A step that was taken. Times count from the start of the script. */
export interface TakenStep {
  readonly session: string;
  readonly line?: number;
  readonly state: string;
  readonly action: string;
  /** When polling for its state began, when the state matched, and when the action was through. */
  readonly polledMs: number;
  readonly matchedMs: number;
  readonly endedMs: number;
}

/** Takes a script's steps until END_SCRIPT. Anything else that ends it is thrown. */
export class Driver {
  readonly taken: TakenStep[] = [];
  readonly performer: Performer;
  /** The step being taken, or else the last one. */
  step: Step | undefined;
  private readonly actedOn = new Map<Session, State>();
  private timeoutMs: number;
  private progressedAt = now();

  constructor(
    readonly script: Script,
    private readonly sessions: Session[],
    private readonly context: Context,
    private readonly log: ScriptLog,
    private readonly startedAt: number,
    private readonly partial?: PartialRun,
  ) {
    this.timeoutMs = context.pollTimeoutMs;
    this.performer = new Performer(script, sessions, context, log);
  }

  private elapsed(): number {
    return Math.round(now() - this.startedAt);
  }

  async drive(): Promise<void> {
    let [session] = this.sessions;
    if (session) await this.setUp(this.script.setup, session);
    this.progressedAt = now();
    while (session) {
      const polledMs = this.elapsed();
      const { step: matched, state } = await this.nextStep(session);
      const step = this.partial?.take(matched) ?? matched;
      // Taking a NOOP again in the same state is no progress, so the timeout still ends it.
      const isRepeat = state.key === this.actedOn.get(session)?.key;
      this.actedOn.set(session, state);
      this.step = step;
      await this.releaseLog();
      if (!isRepeat) await this.take(step, session, polledMs);
      if (step.action.kind === 'END_SCRIPT') return;
      this.timeoutMs = step.timeout === undefined ? this.context.pollTimeoutMs : step.timeout * 1000;
      if (!isRepeat) this.progressedAt = now();
      session = this.performer.named(step.nextSession, session);
    }
  }

  private async releaseLog(): Promise<void> {
    if (!this.log.isHolding) return;
    const { inferno } = this.context;
    for (const session of this.sessions.filter(hasSecrets)) {
      const { watcher } = session;
      await readData(this.log.secrets, session, inferno);
      // The data has only the last value of each name.
      if (watcher.state.status === 'done' && watcher.state.run)
        await watcher.fetchNewResults(inferno, watcher.state.run);
      learnFromResults(this.log.secrets, watcher.known);
    }
    this.log.release();
  }

  private async nextStep(session: Session): Promise<{ step: Step; state: State }> {
    const { inferno, graceMs, pollIntervalMs, longestPauseMs, signal, isKitRepository } = this.context;

    const pacer = new Pacer(pollIntervalMs, longestPauseMs);
    const progress = new Progress(session, this.log);
    let seen = { key: '', since: 0 };
    for (;;) {
      const deadline = this.progressedAt + this.timeoutMs;
      // The Ruby CLI gives up only at its first poll after the deadline, and scripts rely on that.
      const lastChance = deadline + (pollIntervalMs ?? GRACE_MS);
      const state = await session.watcher.observe(inferno.with({ budgetMs: Math.max(1000, deadline - now()) }));
      const isNew = state.key !== seen.key;
      if (isNew) seen = { key: state.key, since: now() };
      if (isNew && state.wait) learnFromResults(this.log.secrets, session.watcher.known);
      if (isNew && state.status === 'done') await this.partial?.review(session, inferno);
      const [graceLeft, timeLeft] = [seen.since + graceMs - now(), lastChance - now()];
      const actedOn = this.actedOn.get(session);
      const move = nextMove(this.partial?.stepsFor(session) ?? this.script.steps, {
        session,
        state,
        actedOn,
        isSettled: graceLeft <= 0,
        isLate: timeLeft <= 0,
      });

      if (move.kind === 'take') return { step: move.step, state };
      if (move.kind === 'loop') throw loop(session, state, move.step, this.script, isKitRepository);
      if (move.kind === 'unended')
        throw unended(session, state, move.step, this.timeoutMs, await this.performer.describeLast(move.step.action));
      if (move.kind === 'unmatched') throw await unmatched(session, state, this.step, this.script, isKitRepository);
      if (move.kind !== 'poll') throw new TimedOut(session, this.timeoutMs, this.step?.at ?? {});

      if (state.status === 'busy') await progress.tick(inferno);
      if (isNew && move.step?.action.kind === 'WAIT') {
        this.log.write(`[${session.name}] ${session.describe(state)}: WAIT`);
        this.progressedAt += await this.pause(move.step);
      }
      await sleep(Math.min(pacer.next(state), timeLeft > 0 ? timeLeft : graceLeft + 1), signal);
    }
  }

  /** Sits out a step's `delay`, and gives its length. */
  private async pause({ delay = 0 }: Step): Promise<number> {
    if (delay > 0) await sleep(delay * 1000, this.context.signal);
    return delay * 1000;
  }

  /** Does the work, and adds it to the timeline even if it fails. */
  private async timed(entry: Omit<TakenStep, 'matchedMs' | 'endedMs'>, work: () => Promise<void>): Promise<void> {
    const matchedMs = this.elapsed();
    try {
      await work();
    } finally {
      this.taken.push({ ...entry, matchedMs, endedMs: this.elapsed() });
    }
  }

  private async setUp(entries: readonly ExternalAction[], session: Session): Promise<void> {
    for (const external of entries) {
      const { at } = external.entry ?? external.node;
      const action = this.performer.describe(external, session);
      const entry = { session: session.name, line: at.line, state: 'setup', action, polledMs: this.elapsed() };
      this.log.write(`[setup] ${action}`);
      await this.timed(entry, () => this.performer.perform(external, session, this.catchUpMs)).catch(
        (thrown: unknown) => {
          throw asSetupFailure(thrown, at);
        },
      );
      await this.releaseLog();
    }
  }

  private get catchUpMs(): number {
    return Math.max(this.context.pollTimeoutMs, this.timeoutMs);
  }

  private async take(step: Step, session: Session, polledMs: number): Promise<void> {
    const state = session.describe(session.watcher.state);
    const action = this.performer.describe(step.action, session);
    const aside = (text?: string): string => (text ? ` - ${text}` : '');
    this.log.write(
      `[${session.name}] ${state} after ${duration(this.elapsed() - polledMs)}${aside(step.stateDescription)}`,
    );
    await this.setUp(step.setup, session);
    this.log.write(`  ${action}${aside(step.actionDescription)}`);
    await this.timed({ session: session.name, line: step.at.line, state, action, polledMs }, async () => {
      await this.pause(step);
      if (step.action.kind !== 'NOOP') await this.performer.perform(step.action, session, this.catchUpMs, step.timeout);
    });
  }
}
