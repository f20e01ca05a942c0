import { checkAction } from '../actions/index.js';
import type { Text } from '../node.js';
import { savedNames } from '../saves.js';
import { actionsIn, actionsOf, appliesTo, isShortId, savingEntries, type Script, type Step } from '../script.js';
import { needsWait, parseTemplate, templatesOf, TOKEN_FORMS, tokensIn } from '../template.js';
import { nearest, suggest } from '../../support/nearest.js';
import { error, warning, type Details, type Problem } from '../../support/problem.js';

/** Narrows a value's position to one part of it, when that part is on its first line. */
function within({ at }: Text, part: string): Details {
  const index = at.source?.indexOf(part, (at.column ?? 1) - 1) ?? -1;
  return index < 0 ? at : { ...at, column: index + 1, length: part.length };
}

/** Braces are common in JSON, shell and awk, so only a bare dotted name is taken for a token. */
function unknownTokens(template: Text): Problem[] {
  const literal = parseTemplate(template.text).filter((part) => typeof part === 'string');
  return [...literal.join(' ').matchAll(/(?<![$%#\\]|\\p)\{\s*([a-z][\w.-]{3,})\s*\}/gi)].map(
    ([written, name = '']) => {
      const [first = '', ...rest] = name.split('.');
      const last = rest.at(-1) ?? 'KEY';
      const forms = TOKEN_FORMS.map((form) => form.replace('NAME', last));
      const near = nearest(name, ['inferno_base_url', ...forms, ...forms.map((form) => `${first}.${form}`)]);
      const hint = near ? `Did you mean {${near}}?` : `Tokens: {${TOKEN_FORMS.join('}, {')}}, {inferno_base_url}.`;
      return warning(`unknown token ${written} is left as it is`, { ...within(template, written), hint });
    },
  );
}

/** `saved` are the names that have a value by then. */
function checkSaved(template: Text, saved: string[]): Problem[] {
  return tokensIn(template.text)
    .filter(({ kind, name }) => kind === 'saved' && !saved.includes(name))
    .map(({ written, name }) =>
      error(`no earlier request saves ${written}`, { ...within(template, written), hint: suggest(name, saved) }),
    );
}

export function checkSetup({ setup }: Script): Problem[] {
  return setup.flatMap((action, index) => {
    const saved = savingEntries(setup.slice(0, index)).flatMap(savedNames);
    const ofTokens = templatesOf(action).flatMap((template) => [
      ...unknownTokens(template),
      ...checkSaved(template, saved),
      ...tokensIn(template.text)
        .filter(needsWait)
        .map(({ written }) =>
          error(`${written} has no value in setup, where no test waits`, within(template, written)),
        ),
    ]);
    return [...ofTokens, ...checkAction(action)];
  });
}

function checkStep(step: Step, names: string[], saved: string[]): Problem[] {
  const problems: Problem[] = [];
  const { action, lastCompleted, status } = step;
  const checkName = (name: Text | undefined): void => {
    if (!name || names.includes(name.text) || names.length === 0) return;
    problems.push(error(`no session is called "${name.text}"`, { ...name.at, hint: suggest(name.text, names) }));
  };
  for (const name of [step.session, step.nextSession, action.kind === 'start_run' ? action.session : undefined])
    checkName(name);

  if (status === 'created' && lastCompleted) {
    problems.push(warning('a created step with last_completed never matches', lastCompleted.at));
  } else if (status !== 'created' && !lastCompleted) {
    problems.push(error(`a ${status} step needs last_completed`, step.at));
  } else if (lastCompleted && isShortId(lastCompleted.text) && names.length > 1 && !step.session) {
    problems.push(error('a step with a short id needs a session when there are several', lastCompleted.at));
  }

  for (const template of actionsIn(step).flatMap(templatesOf)) {
    problems.push(...unknownTokens(template), ...checkSaved(template, saved));
    for (const token of tokensIn(template.text)) {
      const { written, session } = token;
      const at = within(template, written);
      if (session) checkName({ text: session, at });
      const isOwn = !session || session === (step.session?.text ?? (names.length === 1 ? names[0] : undefined));
      if (isOwn && status !== 'waiting' && needsWait(token)) {
        problems.push(error(`${written} has a value only while its session is waiting`, at));
      }
    }
  }
  return [...problems, ...actionsIn(step).flatMap((own) => ('node' in own ? checkAction(own) : []))];
}

/** Warns of each step that an earlier one always beats. `idOf` gives the runnable that a step names. */
export function shadowedSteps(steps: readonly Step[], idOf: (step: Step) => string | undefined): Map<Step, Problem> {
  const firsts = new Map<string, Step>();
  const shadowed = new Map<Step, Problem>();
  for (const step of steps) {
    const keyFor = (session?: string): string => JSON.stringify([step.status, step.byLastTest, idOf(step), session]);
    const earlier = firsts.get(keyFor()) ?? firsts.get(keyFor(step.session?.text));
    if (!earlier) firsts.set(keyFor(step.session?.text), step);
    else {
      const message = `this step is never taken: the step on line ${String(earlier.at.line)} shadows it`;
      shadowed.set(step, warning(message, { ...step.at, hint: 'The first step that matches a state always wins.' }));
    }
  }
  return shadowed;
}

export function checkSteps(script: Script, stepsAt: Details): Problem[] {
  const { steps, sessions } = script;
  const saved = savingEntries(actionsOf(script)).flatMap(savedNames);
  const names = sessions.map(({ name }) => name);
  const shadowed = shadowedSteps(steps, (step) => step.lastCompleted?.text);
  const problems = steps.flatMap((step): Problem[] => {
    const shadow = shadowed.get(step);
    const own = checkStep(step, names, saved);
    return shadow ? [shadow, ...own.map((problem) => ({ ...problem, severity: 'warning' as const }))] : own;
  });

  // These still run, as in the Ruby CLI, where known-error scripts compare the results that they leave.
  const cannotPass = (message: string, hint: string): number =>
    problems.push(warning(message, { ...stepsAt, hint, cannotPass: true }));
  const [first = ''] = names;
  if (!steps.some((step) => step.status === 'created' && !step.lastCompleted && appliesTo(step, first))) {
    cannotPass(`no "created" step starts the session "${first}"`, 'Add a step with "status: created".');
  }
  if (!steps.some(({ action }) => action.kind === 'END_SCRIPT')) {
    cannotPass('no step has the action END_SCRIPT', 'Add "action: END_SCRIPT" to the last state.');
  }
  return problems;
}
