// Finds the data that a server would refuse as no JSON, before anything is sent.
import { dirname, resolve } from 'node:path';
import { readInputFile, type FileContext } from '../../inferno/script-files.js';
import { statusesOf } from '../../script/actions/http.js';
import { child, entriesOf, inputText, type Node } from '../../script/node.js';
import { actionsOf, fileOf, requestsOf, type Script } from '../../script/script.js';
import { tokensIn } from '../../script/template.js';
import { parseJson } from '../../support/json.js';
import { asWarning, collecting, type Problem } from '../../support/problem.js';
import { tryJson } from '../../support/values.js';
import { dataReadAhead, readLoadData } from '../actions/load/load-data.js';
import type { Context } from '../context.js';

function checkBody(request: Node, script: Script, context: FileContext): Problem[] {
  const body = child(request, 'body');
  const file = body && fileOf(body);
  const type = entriesOf(child(request, 'headers')).find(({ name }) => /^content-type$/i.test(name.text))?.node;
  const isJson = type ? /[/+]json/i.test(inputText(type)) : /\.json$/i.test(file ?? '');
  const isMeant = statusesOf(request).some((status) => status >= 400);
  if (!file || tokensIn(file).length > 0 || !isJson || isMeant) return [];

  // A file that cannot be read is found with the script's other files.
  const text = collecting([], () => readInputFile(script, file, context));
  const problems: Problem[] = [];
  if (text !== undefined && tryJson(text) === undefined)
    collecting(problems, () => parseJson(text, context.workspace.name(resolve(dirname(script.path), file))));
  return problems;
}

async function checkLoad(entry: Node, script: Script, context: Context, isRun: boolean): Promise<readonly Problem[]> {
  const data = await readLoadData(entry, script, context);
  if (isRun) context.perRun.of(dataReadAhead).set(entry, data);
  else data.spool.close();
  // A run gives the warnings when it loads the files.
  return isRun ? data.faults : [...data.faults, ...data.warnings];
}

export async function checkData(script: Script, context: Context, { isRun = false } = {}): Promise<Problem[]> {
  const problems: Problem[] = [];
  // A command may make or change the files, so after one they are checked only when their turn comes.
  let isAfterCommand = false;
  for (const action of actionsOf(script)) {
    const isSetup = 'entry' in action;
    isAfterCommand ||= action.kind === 'command';
    for (const request of requestsOf([action])) {
      // An `http` step may send a server bad JSON on purpose.
      problems.push(...checkBody(request, script, context).map((problem) => (isSetup ? problem : asWarning(problem))));
    }
    if (action.kind === 'load' && !isAfterCommand)
      problems.push(...(await checkLoad(action.node, script, context, isRun)));
  }
  return problems;
}
