import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { readResults } from '../../inferno/results-file.js';
import { readInputFile, readPresetFile, type FileContext } from '../../inferno/script-files.js';
import type { StoredResult } from '../../inferno/types.js';
import type { ExternalAction } from '../../script/actions/index.js';
import { child, type Node, type Text } from '../../script/node.js';
import {
  actionsIn,
  actionsOf,
  expectedFilesOf,
  fileOf,
  isPresetFile,
  requestsOf,
  type Action,
  type CommandPolicy,
  type Script,
} from '../../script/script.js';
import { tokensIn } from '../../script/template.js';
import { error, toProblem, warning, type Details, type Problem } from '../../support/problem.js';
import { shadowedSteps } from '../../script/checks/steps.js';

const mayNameFiles = (action: Action): Node[] =>
  action.kind === 'start_run'
    ? action.inputs.map(({ node }) => node)
    : requestsOf([action]).flatMap((request) => child(request, 'body') ?? []);

/** Checks the files that a script names. One that the run may never open is at most a warning. */
export function checkFiles(script: Script, context: FileContext): Problem[] {
  const { workspace } = context;
  const problems: Problem[] = [];
  const attempt = (at: Details, check: () => unknown, certain = true): boolean => {
    try {
      check();
      return true;
    } catch (thrown) {
      problems.push({ ...toProblem(thrown, at), severity: certain ? 'error' : 'warning' });
      return false;
    }
  };

  const shadowed = shadowedSteps(script.steps, (step) => step.lastCompleted?.text);
  const checkNamed = (nodes: Node[], certain: boolean): void => {
    for (const node of nodes) {
      const file = fileOf(node);
      if (file !== undefined && tokensIn(file).length === 0)
        attempt(node.at, () => readInputFile(script, file, context), certain);
    }
  };
  for (const action of script.setup) checkNamed(mayNameFiles(action), true);
  for (const step of script.steps) checkNamed(actionsIn(step).flatMap(mayNameFiles), !shadowed.has(step));
  for (const session of script.sessions) {
    const { preset } = session;
    const onUnset = (failure: Error): number =>
      problems.push({ ...toProblem(failure), severity: 'warning', note: true });
    if (preset && isPresetFile(preset.text))
      attempt(preset.at, () => readPresetFile(script, preset.text, context, onUnset));

    const isError = ({ result }: StoredResult): boolean => result === 'error';
    const allowsErrors = session.allowances.some(({ results }) => results.includes('error'));
    const hasAlternate = session.alternates.some(({ file }) => existsSync(file.text));
    const isNeeded = (file: Text): boolean => file !== session.expectedFile || !hasAlternate || existsSync(file.text);
    for (const { text: path, at } of expectedFilesOf(session).filter(isNeeded)) {
      const file = workspace.name(path);
      const read = (): void => {
        if (!existsSync(path))
          problems.push(warning(`${file} does not exist yet; a run will write it and fail`, { ...at, note: true }));
        else if (readResults(path, file).results.some(isError) && !allowsErrors) {
          problems.push(warning('it holds an error result, and a run with one always fails', { file, note: true }));
        }
      };
      if (attempt(at, () => workspace.confine(path))) attempt(at, read, session.alternates.length === 0);
    }
  }
  return problems;
}

const REMEDIES = {
  'by-name': "Put _with_commands in the file's name, or set allow-commands to always.",
  never: "Set allow-commands to always, or to by-name with _with_commands in the file's name.",
  flag: 'Add --allow-commands.',
};

export function checkPermission(script: Script, policy: CommandPolicy): Problem[] {
  const { path } = script;
  const action = actionsOf(script).find((candidate): candidate is ExternalAction => candidate.kind === 'command');
  if (!action || policy === 'always' || (policy === 'by-name' && basename(path).includes('_with_commands'))) return [];
  const hint = `${REMEDIES[policy]} To visit a URL or log in, use http or browser.`;
  return [error('this script has commands, which are not permitted', { ...action.node.at, hint, cause: 'commands' })];
}
