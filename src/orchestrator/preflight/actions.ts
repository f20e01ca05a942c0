import { overridesFor } from '../../inferno/overrides.js';
import { actionsIn, type Script } from '../../script/script.js';
import { ownInput, templatesOf, tokensIn } from '../../script/template.js';
import { keysOfPath } from '../../support/json-path.js';
import { error, warning, type Problem } from '../../support/problem.js';
import { findBrowser } from '../../support/programs.js';
import type { CheckContext } from './context.js';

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
          const [name = ''] = keysOfPath(token.name);
          const given = overridesFor(inputs, session, name);
          for (const { key } of given) usedInputs.add(key);
          return given.length > 0 || ownInput(script, name) !== undefined
            ? []
            : warning(`neither inputs nor secret-inputs gives ${token.written}`, at);
        }),
    ),
  );
}

export function unusedInputs({ inputs, usedInputs }: CheckContext): Problem[] {
  const hint = "Use the input's internal name, as NAME or SESSION.NAME.";
  const unused = inputs.filter(({ key }) => !usedInputs.has(key));
  return unused.map(({ key, secret }) =>
    warning(`no run used "${key}" from ${secret ? 'secret-inputs' : 'inputs'}`, { hint, unusedInput: key }),
  );
}
