import { Pacer } from '../inferno/pacer.js';
import type { Session } from '../inferno/session.js';
import { GRACE_MS, type State } from '../inferno/watcher.js';
import { urlsOf } from '../script/action-schemas.js';
import { inputText } from '../script/node.js';
import type { Script, Step } from '../script/script.js';
import { templatesOf, tokensIn, type Token } from '../script/template.js';
import { learnFromResults, readData } from '../secrets/learn.js';
import { hasSecrets } from '../secrets/names.js';
import { Disposables } from '../support/disposables.js';
import type { Problem } from '../support/problem.js';
import { duration, now, sleep } from '../support/time.js';
import { OUTWARD_ACTIONS } from './actions/index.js';
import { startRun } from './actions/start-run.js';
import type { ActionContext, Context } from './context.js';
import { TimedOut } from './endings.js';
import { nextMove } from './next-move.js';
import { catchUp } from './other-sessions.js';
import { Progress } from './progress.js';
import type { ScriptLog } from './script-log.js';
import { loop, unmatched } from './stuck.js';
import { tokenValue } from './tokens.js';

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
  readonly warnings: Problem[] = [];
  readonly disposables = new Disposables();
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
  ) {
    this.timeoutMs = context.pollTimeoutMs;
  }

  private named(name: { text: string } | string | undefined, fallback: Session): Session {
    const wanted = typeof name === 'string' ? name : name?.text;
    return this.sessions.find((session) => session.name === wanted) ?? fallback;
  }

  private elapsed(): number {
    return Math.round(now() - this.startedAt);
  }

  async drive(): Promise<void> {
    for (let [session] = this.sessions; session;) {
      const polledMs = this.elapsed();
      const { step, state } = await this.nextStep(session);
      // Taking a NOOP again in the same state is no progress, so the timeout still ends it.
      const isRepeat = state.key === this.actedOn.get(session)?.key;
      this.actedOn.set(session, state);
      this.step = step;
      await this.releaseLog();
      if (!isRepeat) await this.take(step, session, polledMs);
      if (step.action.kind === 'END_SCRIPT') return;
      this.timeoutMs = step.timeout === undefined ? this.context.pollTimeoutMs : step.timeout * 1000;
      if (!isRepeat) this.progressedAt = now();
      session = this.named(step.nextSession, session);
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
    const { inferno, graceMs, pollIntervalMs, longestPauseMs, signal } = this.context;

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
      const [graceLeft, timeLeft] = [seen.since + graceMs - now(), lastChance - now()];
      const actedOn = this.actedOn.get(session);
      const move = nextMove(this.script.steps, {
        session,
        state,
        actedOn,
        isSettled: graceLeft <= 0,
        isLate: timeLeft <= 0,
      });

      if (move.kind === 'take') return { step: move.step, state };
      if (move.kind === 'loop') throw loop(session, state, move.step);
      if (move.kind === 'unmatched') throw await unmatched(session, state, this.step, this.sessions.length > 1);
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

  private describe({ action }: Step, session: Session): string {
    if ('node' in action) {
      // Headers, bodies and typed text stay out of the log.
      const words = action.kind === 'command' ? [inputText(action.node)] : urlsOf(action).map(({ text }) => text);
      return `${action.kind} ${words.join(', ').trim()}`;
    }
    if (action.kind !== 'start_run') return action.kind;
    const target = this.named(action.session, session);
    const what = target.label(target.tree.toRun(action.runnable.text).id);
    return `start_run ${what}${target === session ? '' : ` in ${target.name}`}`;
  }

  private async take(step: Step, session: Session, polledMs: number): Promise<void> {
    const state = session.describe(session.watcher.state);
    const action = this.describe(step, session);
    const matchedMs = this.elapsed();
    const aside = (text?: string): string => (text ? ` - ${text}` : '');
    this.log.write(`[${session.name}] ${state} after ${duration(matchedMs - polledMs)}${aside(step.stateDescription)}`);
    this.log.write(`  ${action}${aside(step.actionDescription)}`);
    try {
      await this.pause(step);
      if (step.action.kind !== 'NOOP') await this.act(step, session);
    } finally {
      const endedMs = this.elapsed();
      this.taken.push({ session: session.name, line: step.at.line, state, action, polledMs, matchedMs, endedMs });
    }
  }

  private async act(step: Step, session: Session): Promise<void> {
    const { action } = step;
    const { script, log, sessions, context } = this;
    const timeoutMs = Math.max(this.context.pollTimeoutMs, this.timeoutMs);

    const tokens = templatesOf(action).flatMap(({ text }) => tokensIn(text));
    const target = action.kind === 'start_run' ? this.named(action.session, session) : undefined;
    for (const other of this.sessions.filter((candidate) => candidate !== session)) {
      const idle = other === target || action.kind === 'END_SCRIPT';
      const own = tokens.filter((token) => token.session === other.name);
      await catchUp(other, { tokens: own, idle }, context, timeoutMs);
    }
    const values = new Map<string, string>();
    for (const token of tokens)
      values.set(token.written, await tokenValue(token, this.named(token.session, session), context, log.secrets));
    const warn = (problem: Problem): void => {
      this.warnings.push(problem);
      log.problem(problem);
    };
    const valueOf = ({ written }: Token): string => values.get(written) ?? written;
    const actionContext: ActionContext = {
      script,
      step,
      sessions,
      perScript: this.disposables,
      context,
      log,
      warn,
      valueOf,
    };

    if (action.kind === 'command' && this.sessions.some(hasSecrets)) log.hold();
    if (action.kind === 'start_run') await startRun(action, target ?? session, actionContext);
    else if ('node' in action) await OUTWARD_ACTIONS[action.kind](action.node, actionContext);
  }
}
