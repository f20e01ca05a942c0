import type { Session } from '../../inferno/session.js';
import { descriptorOf } from '../../script/actions/index.js';
import type { SavedValue } from '../../script/saves.js';
import type { Action, Script } from '../../script/script.js';
import { templatesOf, tokensIn, type Token } from '../../script/template.js';
import { hasSecrets } from '../../inferno/learn-secrets.js';
import { credentialTokens } from '../../script/credential-tokens.js';
import { Disposables } from '../../support/disposables.js';
import type { Problem } from '../../support/problem.js';
import type { ActionContext, Context } from '../context.js';
import { catchUp } from '../other-sessions.js';
import type { ScriptLog } from '../script-log.js';
import { savedValue, tokenValue } from '../tokens.js';
import { RUNNERS } from './runners.js';
import { startRun } from './start-run.js';

/** Performs the actions of one run of a script, and holds what they leave. */
export class Performer {
  readonly warnings: Problem[] = [];
  readonly saved = new Map<string, SavedValue>();
  readonly loadedIds: SavedValue[] = [];
  readonly perScript = new Disposables();
  private readonly credentialTokens: ReadonlySet<string>;

  constructor(
    private readonly script: Script,
    private readonly sessions: readonly Session[],
    private readonly context: Context,
    private readonly log: ScriptLog,
  ) {
    this.credentialTokens = credentialTokens(script);
  }

  named(name: { text: string } | string | undefined, fallback: Session): Session {
    const wanted = typeof name === 'string' ? name : name?.text;
    return this.sessions.find((session) => session.name === wanted) ?? fallback;
  }

  describe(action: Action, session: Session): string {
    if ('node' in action) return `${action.kind} ${descriptorOf(action).describe(action.node).trim()}`;
    if (action.kind !== 'start_run') return action.kind;
    const target = this.named(action.session, session);
    const what = target.label(target.tree.toRun(action.runnable.text).id);
    return `start_run ${what}${target === session ? '' : ` in ${target.name}`}`;
  }

  async describeLast(action: Action): Promise<string | undefined> {
    const { context, perScript, log } = this;
    return 'node' in action ? RUNNERS[action.kind].describeLast?.({ context, perScript, log }) : undefined;
  }

  /** The other sessions get `catchUpMs` to reach the state that the action needs. `timeout` is the step's own. */
  async perform(action: Action, session: Session, catchUpMs: number, timeout?: number): Promise<void> {
    const { script, log, sessions, context, saved, perScript } = this;
    const tokens = templatesOf(action).flatMap(({ text }) => tokensIn(text));
    const target = action.kind === 'start_run' ? this.named(action.session, session) : undefined;
    for (const other of sessions.filter((candidate) => candidate !== session)) {
      const idle = other === target || action.kind === 'END_SCRIPT';
      const own = tokens.filter((token) => token.session === other.name);
      await catchUp(other, { tokens: own, idle }, context, catchUpMs);
    }

    const values = new Map<string, string>();
    for (const token of tokens.filter(({ kind }) => kind !== 'saved')) {
      const value = await tokenValue(token, this.named(token.session, session), script, context, log.secrets);
      if (this.credentialTokens.has(token.written)) log.secrets.addUnlessKnown([token.name || token.kind], value);
      values.set(token.written, value);
    }
    const valueOf = (token: Token): string =>
      token.kind === 'saved' ? savedValue(token, saved) : (values.get(token.written) ?? token.written);
    const warn = (problem: Problem): void => {
      this.warnings.push(problem);
      log.problem(problem);
    };
    const actionContext: ActionContext = {
      script,
      entry: 'entry' in action ? action.entry : undefined,
      timeout,
      session,
      sessions,
      perScript,
      saved,
      loadedIds: this.loadedIds,
      credentialTokens: this.credentialTokens,
      context,
      log,
      warn,
      valueOf,
    };

    if (action.kind === 'command' && sessions.some(hasSecrets)) log.hold();
    if (action.kind === 'start_run') await startRun(action, target ?? session, actionContext);
    else if ('node' in action) await RUNNERS[action.kind].run(action.node, actionContext);
  }
}
