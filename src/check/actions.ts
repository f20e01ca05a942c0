import { overridesFor } from '../inferno/overrides.js';
import { urlsOf, type Outward } from '../script/action-schemas.js';
import { entriesOf, inputText, isNull, itemsOf, textOf, type Node } from '../script/node.js';
import { savesOf } from '../script/saves.js';
import { actionsIn, type Script } from '../script/script.js';
import { ownInput, templatesOf, tokensIn } from '../script/template.js';
import { collecting, error, warning, type Problem } from '../support/problem.js';
import { findBrowser } from '../support/programs.js';
import type { CheckContext } from './context.js';

/** What the schema cannot say of an `http_get`, `http` or `browser` action. */
export function checkOutward(action: Outward): Problem[] {
  const { kind, node, entry } = action;
  const badUrls = urlsOf(action).filter(({ text }) => !/^\s*(https?:\/\/|\{)/i.test(text));
  const problems = badUrls.map(({ at }) => error(`${kind} needs a URL that starts with http:// or https://`, at));

  const ofCommand = kind === 'command' && entry ? collecting(problems, () => savesOf(entry)) : [];
  for (const { at } of ofCommand?.filter(({ header }) => header) ?? [])
    problems.push(error('a command has no headers to save', at));

  for (const item of itemsOf(node)) {
    const method = textOf(item, 'method');
    if (kind === 'http' && method && !/^[a-z]+$/i.test(method.text))
      problems.push(error('method must be a word such as GET or POST', method.at));
    if (kind === 'http') collecting(problems, () => savesOf(item));
    if (kind !== 'browser' || item.kind !== 'mapping') continue;

    const isEmpty = (part: Node): boolean =>
      itemsOf(part).length === 0 || isNull(part) || ['', '{}'].includes(inputText(part).trim());
    const empty = entriesOf(item).find((entry) => isEmpty(entry.node));
    if (empty || [...item.entries.keys()].every((key) => key === 'optional'))
      problems.push(error(`${empty?.name.text ?? 'this entry'} is empty`, item.at));
  }

  return problems;
}

export function checkBrowser({ steps }: Script): Problem[] {
  const step = steps.find(({ action }) => action.kind === 'browser');
  if (!step || findBrowser()) return [];
  const hint =
    'Install Google Chrome or Chromium, as with "apt-get install chromium", or name one in CHROME_PATH. GitHub\'s Ubuntu runners have Chrome.';
  return [error('this script needs a browser, and the machine has none', { ...step.at, hint, cause: 'browser' })];
}

/** A token for a workflow input uses it. */
export function checkInputTokens(script: Script, { inputs, usedInputs }: CheckContext): Problem[] {
  const { setup, steps, sessions } = script;
  const stages = [
    { actions: setup, session: undefined },
    ...steps.map((step) => ({ ...step, actions: actionsIn(step) })),
  ];
  return stages.flatMap((step) =>
    step.actions.flatMap(templatesOf).flatMap(({ text, at }) =>
      tokensIn(text)
        .filter(({ kind }) => kind === 'inputs')
        .flatMap((token) => {
          const session = token.session ?? step.session?.text ?? sessions[0]?.name ?? '';
          const name = token.name.replace(/\..*/, '');
          const given = overridesFor(inputs, session, name);
          for (const { key } of given) usedInputs.add(key);
          return given.length > 0 || ownInput(script, name) !== undefined
            ? []
            : warning(`neither inputs nor secret-inputs gives ${token.written}`, at);
        }),
    ),
  );
}
