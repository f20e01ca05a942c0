import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { root, temporaryFolder } from './project.js';

let loading;

/** GitHub's parser imports JSON in a way that plain Node rejects, so it is bundled first. */
function parser() {
  const outfile = join(temporaryFolder(), 'parser.cjs');
  const contents =
    "export * from '@actions/workflow-parser'; export * from '@actions/workflow-parser/actions/action-parser';";
  loading ??= build({ stdin: { contents, resolveDir: root }, bundle: true, platform: 'node', outfile }).then(
    () => import(pathToFileURL(outfile).href),
  );
  return loading;
}

async function errorsOf(name, content) {
  const { default: library } = await parser();
  const { context } = library[name]({ name: 'file.yml', content }, new library.NoOperationTraceWriter());
  return context.errors.getErrors().map(({ message }) => message);
}

export const workflowErrors = (content) => errorsOf('parseWorkflow', content);
export const actionErrors = (content) => errorsOf('parseAction', content);
