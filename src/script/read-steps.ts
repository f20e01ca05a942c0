import { suggest } from '../support/nearest.js';
import { error, type Problem } from '../support/problem.js';
import { descriptorOf, STEP_ACTION_KINDS } from './actions/index.js';
import { child, entriesOf, itemsOf, keyAt, textOf, type Node, type Text } from './node.js';
import { oursAlone } from './ours-alone.js';
import { readSetup } from './read-setup.js';
import { BUILT_INS, type Action, type Step } from './script.js';
import { tokensIn } from './template.js';

const ACTION_KEYS = ['start_run', ...STEP_ACTION_KINDS, 'action'];

/** `start_run.session` may be a session id token in place of a name. */
function targetOf(written: Text | undefined, step: Node): Text | undefined {
  const [token] = tokensIn(written?.text ?? '');
  if (!written || token?.written !== written.text || token.kind !== 'session_id') return written;
  return token.session ? { text: token.session, at: written.at } : textOf(step, 'session');
}

function readAction(node: Node, several: boolean, problems: Problem[]): Action | undefined {
  const [key, second] = ACTION_KEYS.filter((name) => child(node, name));
  if (second) {
    const hint = 'A step takes one action. Start the other in a step of its own.';
    problems.push(error(`two actions in one step: ${String(key)} and ${second}`, { ...keyAt(node, second), hint }));
  }
  if (key === 'start_run') {
    const run = child(node, key);
    const [runnable, session] = [textOf(run, 'runnable'), textOf(run, 'session')];
    if (several && !session) problems.push(error('start_run needs a session when there are several', keyAt(node, key)));
    if (!runnable) problems.push(error('start_run needs the key "runnable"', run?.at));
    return (
      runnable && { kind: key, runnable, session: targetOf(session, node), inputs: entriesOf(child(run, 'inputs')) }
    );
  }
  const value = child(node, key ?? '');
  if (!value || (value.kind === 'scalar' && value.text.trim() === '')) {
    const hint = `Add one of ${ACTION_KEYS.join(', ')}.`;
    if (!key || value) problems.push(error('this step has no action', { ...node.at, hint }));
    return undefined;
  }
  const written = value.kind === 'scalar' ? value.text : '';
  const name = key === 'action' ? written.toUpperCase() : written;
  const builtIn = BUILT_INS.find((candidate) => candidate === name.trim());
  if (builtIn && (key === 'action' || key === 'command')) return { kind: builtIn };

  const kind = STEP_ACTION_KINDS.find((candidate) => candidate === key);
  // A value of the wrong type is the schema's to report.
  if (value.kind !== 'scalar' && !(kind && descriptorOf({ kind }).schema.items)) return undefined;
  if (kind && !descriptorOf({ kind }).isInRubyCli) problems.push(oursAlone(kind, node));
  if (kind) return { kind, node: value };
  problems.push(error(`unknown action "${written}"`, { ...value.at, hint: suggest(name, BUILT_INS) }));
  return undefined;
}

export function readSteps(root: Node, several: boolean, problems: Problem[]): Step[] {
  return itemsOf(child(root, 'steps')).flatMap((node): Step[] => {
    if (node.kind !== 'mapping') return [];
    const action = readAction(node, several, problems);
    const status = textOf(node, 'status')?.text;
    if (status !== 'created' && status !== 'waiting' && status !== 'done') return [];
    const lastCompleted = textOf(node, 'last_completed');
    const lastTest = lastCompleted ? undefined : textOf(node, 'last_test');
    const [timeout, delay] = [textOf(node, 'timeout'), textOf(node, 'delay')];
    if (action?.kind === 'WAIT' && child(node, 'setup'))
      problems.push(
        error('a WAIT step only polls, so it has no setup', { ...keyAt(node, 'setup'), hint: 'Use NOOP.' }),
      );
    if (delay) problems.push(oursAlone('delay', node));
    return [
      {
        at: node.at,
        status,
        session: textOf(node, 'session'),
        lastCompleted: lastCompleted ?? lastTest,
        byLastTest: lastTest !== undefined,
        setup: readSetup(node, problems),
        // A script with a faulty action is never run; the stand-in lets the rest of the step be checked.
        action: action ?? { kind: 'NOOP' },
        delay: delay && Number(delay.text),
        timeout: timeout && parseFloat(timeout.text.replace(/[_,]/g, '')),
        nextSession: textOf(node, 'next_poll_session'),
        stateDescription: textOf(node, 'state_description')?.text.trim(),
        actionDescription: textOf(node, 'action_description')?.text.trim(),
      },
    ];
  });
}
