import { learnSecrets } from '../comparer/results-file.js';
import { Pacer } from '../inferno/pacer.js';
import type { State } from '../inferno/watcher.js';
import type { Script, Step } from '../script/script.js';
import { templatesOf, tokensIn } from '../script/template.js';
import { formatProblem, type Problem } from '../support/problem.js';
import { duration, now, sleep } from '../support/time.js';
import { httpGet, runCommand, startRun, type Acting } from './actions.js';
import type { Context } from './context.js';
import { TimedOut } from './endings.js';
import { catchUp } from './other-sessions.js';
import { Progress } from './progress.js';
import type { ScriptLog } from './script-log.js';
import type { Session } from './session.js';
import { loop, unmatched } from './stuck.js';
import { tokenValue } from './tokens.js';

/** A step that was taken. Times count from the start of the script. */
export interface TakenStep {
  session: string;
  line?: number;
  state: string;
  action: string;
  /** When polling for its state began, when the state matched, and when the action was through. */
  polledMs: number;
  matchedMs: number;
  endedMs: number;
}

/** Takes a script's steps until END_SCRIPT. Anything else that ends it is thrown. */
export class Driver {
  readonly taken: TakenStep[] = [];
  readonly warnings: Problem[] = [];
  /** The step being taken, or else the last one. */
  step: Step | undefined;
  private readonly actedOn = new Map<Session, State>();
  private timeoutMs: number;
  private progressedAt = now();

  constructor(
    private readonly script: Script,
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
    for (const session of this.sessions) if (session.credentialNames.size > 0) await session.data(this.context.inferno);
    this.log.release();
  }

  private async nextStep(session: Session): Promise<{ step: Step; state: State }> {
    const { inferno, graceMs, pollIntervalMs, signal } = this.context;
    const deadline = this.progressedAt + this.timeoutMs;
    const pacer = new Pacer(pollIntervalMs);
    const progress = new Progress(session, this.log);
    let seen = { key: '', since: 0 };
    for (;;) {
      const state = await session.watcher.observe(inferno.with({ budgetMs: Math.max(1000, deadline - now()) }));
      const isNew = state.key !== seen.key;
      if (isNew) seen = { key: state.key, since: now() };
      if (isNew && state.wait) learnSecrets(this.log.secrets, session.watcher.known);
      const step = this.script.steps.find((candidate) => session.matches(candidate, state));
      const last = this.actedOn.get(session);
      const graceLeft = seen.since + graceMs - now();
      let until = deadline;

      if (state.status === 'busy') await progress.tick(inferno);
      else if (step?.action.kind === 'WAIT') {
        if (isNew) this.log.write(`[${session.name}] ${session.describe(state)}: WAIT`);
      } else if (step?.action.kind === 'NOOP') {
        if (state.key !== last?.key || (graceLeft <= 0 && now() < deadline)) return { step, state };
      } else if (step && (state.status !== last?.status || state.lastCompleted !== last.lastCompleted)) {
        return { step, state };
      } else if (graceLeft > 0 && (step || state.status === 'waiting')) {
        // A wait may end by itself, and a resumed run may still show the old one.
        until = now() + graceLeft + 1;
      } else throw step ? loop(session, state, step) : unmatched(session, state, this.step, this.sessions.length > 1);

      if (now() >= until) throw new TimedOut(session, this.timeoutMs, this.step?.at ?? {});
      await sleep(Math.min(pacer.next(state), until - now()), signal);
    }
  }

  private describe({ action }: Step, session: Session): string {
    if ('template' in action) return `${action.kind} ${action.template.text.trim()}`;
    if (action.kind !== 'start_run') return action.kind;
    const target = this.named(action.session, session);
    const what = target.label(target.tree.toRun(action.runnable.text).id);
    return `start_run ${what}${target === session ? '' : ` in ${target.name}`}`;
  }

  private async take(step: Step, session: Session, polledMs: number): Promise<void> {
    const state = session.describe(session.watcher.state);
    const action = this.describe(step, session);
    const matchedMs = this.elapsed();
    const record = {
      session: session.name,
      line: step.at.line,
      state,
      action,
      polledMs,
      matchedMs,
      endedMs: matchedMs,
    };
    this.taken.push(record);
    const aside = (text?: string): string => (text ? ` - ${text}` : '');
    this.log.write(`[${session.name}] ${state} after ${duration(matchedMs - polledMs)}${aside(step.stateDescription)}`);
    this.log.write(`  ${action}${aside(step.actionDescription)}`);
    try {
      if (step.action.kind !== 'NOOP') await this.act(step, session);
    } finally {
      record.endedMs = this.elapsed();
    }
  }

  private async act(step: Step, session: Session): Promise<void> {
    const { action } = step;
    const { script, log } = this;
    const timeoutMs = Math.max(this.context.pollTimeoutMs, this.timeoutMs);
    const context = this.context;
    const tokens = templatesOf(action).flatMap(({ text }) => tokensIn(text));
    const target = action.kind === 'start_run' ? this.named(action.session, session) : undefined;
    for (const other of this.sessions.filter((candidate) => candidate !== session)) {
      const idle = other === target || action.kind === 'END_SCRIPT';
      await catchUp(
        other,
        { tokens: tokens.filter((token) => token.session === other.name), idle },
        context,
        timeoutMs,
      );
    }
    const values = new Map<string, string>();
    for (const token of tokens)
      values.set(token.written, await tokenValue(token, this.named(token.session, session), context.inferno));
    const acting: Acting = { script, context, log, valueOf: ({ written }) => values.get(written) ?? written };

    if (action.kind === 'start_run') await startRun(action, target ?? session, acting);
    else if (action.kind === 'command') {
      if (this.sessions.some(({ credentialNames }) => credentialNames.size > 0)) log.hold();
      await runCommand(action.template, acting);
    } else if (action.kind === 'http_get') {
      for (const problem of await httpGet(action.template, acting)) {
        this.warnings.push(problem);
        log.write(formatProblem(problem, context.workspace.name(script.path)));
      }
    }
  }
}
