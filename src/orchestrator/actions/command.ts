import { learnFields } from '../../inferno/learn-secrets.js';
import { inputText, type Node } from '../../script/node.js';
import { savesOf } from '../../script/saves.js';
import { withTimeLimit } from '../../support/cancellation.js';
import { messageOf } from '../../support/problem.js';
import { startShell, type ShellProcess } from '../../support/shell.js';
import { Tail } from '../../support/tail.js';
import { duration } from '../../support/time.js';
import type { ActionContext, Context } from '../context.js';
import { delayOf } from '../delay.js';
import { BrokeOff } from '../endings.js';
import { saveValues } from '../http/save.js';
import { shellCommand } from './shell-command.js';

/** How the command failed, or `undefined`. A cancel counts as the time limit, and the caller tells them apart. */
async function outcomeOf(command: ShellProcess, { signal, commandTimeoutMs }: Context): Promise<string | undefined> {
  try {
    return await withTimeLimit(commandTimeoutMs, signal, () => command.ended);
  } catch {
    return `was ended after ${duration(commandTimeoutMs)}, the limit that command-timeout sets`;
  }
}

export async function runCommand(node: Node, actionContext: ActionContext): Promise<void> {
  const { context, log, valueOf, entry } = actionContext;
  await delayOf(entry, context.signal);
  const saves = entry ? savesOf(entry) : [];
  const { source, env } = shellCommand(inputText(node), valueOf);
  const [output, printed] = [new Tail(), new Tail()];
  // What is saved may be a secret that is not yet known as one.
  const onOutput = saves.length > 0 ? printed.push.bind(printed) : undefined;
  const onLine = (line: string): void => {
    output.push(line);
    if (!onOutput) log.write(`  | ${line}`);
  };
  context.signal.throwIfAborted();
  let command;
  try {
    command = startShell(source, {
      cwd: context.workingDirectory,
      env: { ...context.commandEnv(), ...env },
      onLine,
      onOutput,
    });
  } catch (thrown) {
    const hint = "The system limits a token's value in a command, on Linux to 128 KiB.";
    throw new BrokeOff(`the command could not start: ${messageOf(thrown)}`, { ...node.at, hint });
  }

  const failure = await outcomeOf(command, context);
  if (failure === undefined) {
    if (command.isAlive()) context.perRun.atEnd(() => command.stop());
    learnFields(log.secrets, 'output', printed.toString());
    saveValues(saves, { text: printed.toString() }, actionContext);
    return;
  }
  await command.stop();
  context.signal.throwIfAborted();
  throw new BrokeOff(`the command ${failure}`, { ...node.at, hint: output.last(15) || undefined });
}
