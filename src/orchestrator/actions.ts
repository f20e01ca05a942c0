import { httpUrl } from '../inferno/address.js';
import { describeNetworkError, send } from '../inferno/http.js';
import { runInputs, SessionData } from '../inferno/run-inputs.js';
import { refTo } from '../inferno/tree.js';
import { inputText, type Text } from '../script/node.js';
import { fileOf, type Script, type StartRun } from '../script/script.js';
import { fillTemplate, type Token } from '../script/template.js';
import { messageOf, warning, type Problem } from '../support/problem.js';
import { holdsCredentials } from '../support/secrets.js';
import { startShell } from '../support/shell.js';
import { Tail } from '../support/tail.js';
import { duration, timerMs } from '../support/time.js';
import type { Context } from './context.js';
import { BrokeOff } from './endings.js';
import { readInputFile } from './files.js';
import { applyOverrides, overridesFor } from './overrides.js';
import type { ScriptLog } from './script-log.js';
import type { Session } from './session.js';
import { shellCommand } from './shell-command.js';

export interface Acting {
  script: Script;
  context: Context;
  log: ScriptLog;
  valueOf: (token: Token) => string;
}

export async function startRun(
  action: StartRun,
  session: Session,
  { script, context, log, valueOf }: Acting,
): Promise<void> {
  const { inferno } = context;
  const runnable = session.tree.toRun(action.runnable.text, action.runnable.at);
  const fill = (text: string): string => fillTemplate(text, valueOf);
  const own = new Map(
    action.inputs.map(({ name, node }) => {
      const file = fileOf(node);
      return [name.text, file === undefined ? inputText(node, fill) : readInputFile(script, fill(file), context)];
    }),
  );
  const data = runnable.inputs.length > 0 ? await session.data(inferno) : new SessionData([]);
  const given = new Map(
    runnable.inputs.map((input) => {
      const value = applyOverrides(
        input,
        own.get(input.name),
        overridesFor(context.inputs, session.name, input.name),
        data,
      );
      if (holdsCredentials(input.type)) log.secrets.addCredentials(value ?? input.default);
      return [input.name, value];
    }),
  );
  const inputs = runInputs(runnable.inputs, given, data);
  // Not abandoned on a cancel: a run that we never hear of could not be cancelled.
  context.signal.throwIfAborted();
  const steady = inferno.with({ signal: context.lateSignal });
  session.watcher.adopt(await steady.startRun(session.id, refTo(runnable), inputs, session.watcher.state.run?.id));
}

export async function runCommand(template: Text, { context, log, valueOf }: Acting): Promise<void> {
  const { signal, commandTimeoutMs } = context;
  const { source, env } = shellCommand(template.text, valueOf);
  const output = new Tail();
  const onLine = (line: string): void => {
    output.push(line);
    log.write(`  | ${line}`);
  };
  signal.throwIfAborted();
  let command;
  try {
    command = startShell(source, { cwd: context.workingDirectory, env, onLine });
  } catch (thrown) {
    const hint = "The system limits a token's value in a command, on Linux to 128 KiB.";
    throw new BrokeOff(`the command could not start: ${messageOf(thrown)}`, { ...template.at, hint });
  }

  let interrupt = (): void => undefined;
  const interrupted = new Promise<string>((resolve) => {
    interrupt = () => {
      resolve(`was ended after ${duration(commandTimeoutMs)}, the limit that command-timeout sets`);
    };
  });
  const timer = setTimeout(interrupt, timerMs(commandTimeoutMs));
  signal.addEventListener('abort', interrupt);
  const failure = await Promise.race([command.ended, interrupted]);
  clearTimeout(timer);
  signal.removeEventListener('abort', interrupt);

  if (failure === undefined) {
    if (command.isAlive()) context.background.push(command);
    return;
  }
  await command.stop();
  signal.throwIfAborted();
  throw new BrokeOff(`the command ${failure}`, { ...template.at, hint: output.last(15) || undefined });
}

/** Never retried: a second visit could resume a later wait. */
export async function httpGet(template: Text, { context, valueOf }: Acting): Promise<Problem[]> {
  const text = fillTemplate(template.text, valueOf).trim();
  const url = httpUrl(text);
  if (!url) throw new BrokeOff(`http_get cannot visit "${text}": it is not an http or https URL`, template.at);
  try {
    const { status } = await send(url, {
      timeoutMs: context.inferno.patience.budgetMs,
      signal: context.signal,
      skipBody: true,
    });
    return status >= 400 ? [warning(`http_get got HTTP ${status} from ${url.origin}${url.pathname}`, template.at)] : [];
  } catch (thrown) {
    context.signal.throwIfAborted();
    throw new BrokeOff(`http_get could not reach ${url.origin}: ${describeNetworkError(thrown)}`, template.at);
  }
}
