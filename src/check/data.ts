// Finds the data that a server would refuse as no JSON, before anything is sent.
import { dirname, resolve } from 'node:path';
import { readInputFile, type FileContext } from '../inferno/script-files.js';
import { statusesOf } from '../script/action-schemas.js';
import { child, entriesOf, inputText, type Node } from '../script/node.js';
import { actionsOf, fileOf, requestsOf, type Script } from '../script/script.js';
import { tokensIn } from '../script/template.js';
import { parseJson } from '../support/json.js';
import { asWarning, collecting, toProblem, warning, type Problem } from '../support/problem.js';
import { tryJson } from '../support/values.js';

const MOST_FAULTS = 20;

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

async function checkLoad(entry: Node, script: Script, { workspace }: FileContext): Promise<Problem[]> {
  const { dataFilesOf, writesIn } = await import('./data-files.js');
  const problems: Problem[] = [];
  for (const data of collecting(problems, () => dataFilesOf(entry, script, workspace), entry.at) ?? []) {
    try {
      const writes = writesIn(data);
      if ((await writes.next()).done) problems.push(warning('this file holds no resource', { file: data.file }));
      while (!(await writes.next()).done);
    } catch (thrown) {
      if (problems.push(toProblem(thrown, { file: data.file })) >= MOST_FAULTS) break;
    }
  }
  return problems;
}

export async function checkData(script: Script, context: FileContext): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const action of actionsOf(script)) {
    const isSetup = 'entry' in action;
    for (const request of requestsOf([action])) {
      // An `http` step may send a server bad JSON on purpose.
      problems.push(...checkBody(request, script, context).map((problem) => (isSetup ? problem : asWarning(problem))));
      if (child(request, 'load')) problems.push(...(await checkLoad(request, script, context)));
    }
  }
  return problems;
}
