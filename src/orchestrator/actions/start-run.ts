import { applyOverrides, overridesFor } from '../../inferno/overrides.js';
import { chooseValue, runInputs, SessionData } from '../../inferno/run-inputs.js';
import { readInputFile } from '../../inferno/script-files.js';
import type { Session } from '../../inferno/session.js';
import { canRenew, isSentAsGiven, withFreshToken } from '../../inferno/token-renewal.js';
import { refTo } from '../../inferno/tree.js';
import type { InputDefinition } from '../../inferno/types.js';
import { inputText, type Node } from '../../script/node.js';
import { fileOf, type StartRun } from '../../script/script.js';
import { fillTemplate } from '../../script/template.js';
import { hasSecrets, learnFromValues, readData, readLatest } from '../../inferno/learn-secrets.js';
import { asRecord, isBlank } from '../../support/values.js';
import type { ActionContext } from '../context.js';

/** By session and input: the credentials that the script itself gave a run, whose tests used them as they were. */
const sentCredentials = (): Map<string, string | undefined> => new Map();

export async function startRun(action: StartRun, session: Session, actionContext: ActionContext): Promise<void> {
  const { script, context, log, valueOf, perScript } = actionContext;
  const sent = perScript.of(sentCredentials);
  const { inferno } = context;
  const runnable = session.tree.toRun(action.runnable.text, action.runnable.at);
  const fill = (text: string): string => fillTemplate(text, valueOf);
  const textFor = (node: Node): string => {
    const file = fileOf(node);
    return file === undefined ? inputText(node, fill) : readInputFile(script, fill(file), context);
  };
  const own = new Map(action.inputs.map(({ name, node }) => [name.text, textFor(node)]));
  const data = runnable.inputs.length > 0 ? await readData(log.secrets, session, inferno) : new SessionData([]);
  const givenFor = (input: InputDefinition): unknown => {
    const [key, written, stored] = [`${session.name} ${input.name}`, own.get(input.name), data.get(input.name)];
    if (action.keptInputs?.includes(input.name)) return stored;
    const overrides = overridesFor(context.inputs, session.name, input.name);
    const value = applyOverrides(input, written, overrides, data);
    if (!isSentAsGiven(input, runnable)) {
      sent.delete(key);
      return value;
    }
    // Inferno may have renewed what it was sent, and a refresh token may work only once.
    if (sent.has(key) && (isBlank(written) || written === sent.get(key)) && canRenew(asRecord(stored) ?? {}))
      return stored;
    sent.set(key, written);
    return withFreshToken(chooseValue(input, value, data), overrides);
  };
  const given = new Map(runnable.inputs.map((input) => [input.name, givenFor(input)]));
  const inputs = runInputs(runnable.inputs, given, data);
  learnFromValues(log.secrets, session, inputs);
  // Inferno gives a large output only while its result is the latest.
  if (hasSecrets(session) && session.watcher.hasResultsUnder(runnable)) await readLatest(log.secrets, session, inferno);

  // Not abandoned on a cancel: a run that we never hear of could not be cancelled.
  context.signal.throwIfAborted();
  const steady = inferno.with({ signal: context.lateSignal });
  session.watcher.adopt(await steady.startRun(session.id, refTo(runnable), inputs, session.watcher.state.run?.id));
}
