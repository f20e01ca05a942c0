import { dirname, resolve } from 'node:path';
import { compare, redactBoth, secretsOfBoth, type Comparison } from '../comparer/compare.js';
import { readResults } from '../inferno/results-file.js';
import type { Substitution } from '../ruby-regex/substitution.js';
import { expectedFilesOf, fieldsFrom, type Fields } from '../script/script.js';
import { Failure, isError } from '../support/problem.js';
import { realPath, Workspace } from '../support/workspace.js';
import type { Handler } from './command.js';
import { comparisonJson } from './comparison-json.js';
import { FAILED, printJson, say } from './output.js';

async function configOf(
  file: string,
  expected: string,
): Promise<{ rules: readonly Substitution[]; fields?: Partial<Fields> }> {
  const path = resolve(file);
  const { script, problems } = (await import('../check/load.js')).loadScript(
    path,
    new Workspace(process.cwd(), [dirname(realPath(path))]),
  );
  const fault = problems.find(isError);
  if (!script || fault) throw new Failure(fault?.message ?? 'not a script', { ...fault, file });
  const session = script.sessions.find((spec) => expectedFilesOf(spec).some(({ text }) => text === resolve(expected)));
  return { rules: script.rules, fields: (session ?? script.sessions[0])?.fields };
}

async function explain(comparison: Comparison, sessionIds: string[]): Promise<string> {
  const [{ differencesOf }, { rulesAsYaml, suggestRules }, { differenceLines }] = await Promise.all([
    import('../comparer/differences.js'),
    import('../comparer/suggest-rules.js'),
    import('../report/plain-text.js'),
  ]);
  const suggestedRules = rulesAsYaml(suggestRules(comparison, sessionIds));
  return (
    differenceLines({ differences: differencesOf(comparison), suggestedRules }).join('\n') ||
    'There are no actual results.'
  );
}

export const compareFiles: Handler = async ({ args: [expectedFile = '', actualFile = ''], options }) => {
  const scriptFile = options.word('script');
  const config = scriptFile ? await configOf(scriptFile, expectedFile) : { rules: [] };
  const [expected, actual] = [
    readResults(expectedFile, expectedFile).results,
    readResults(actualFile, actualFile).results,
  ];

  const fields = { ...fieldsFrom(options, true), ...config.fields };
  let comparison: Comparison;
  try {
    comparison = compare(expected, actual, { rules: config.rules, fields, ...secretsOfBoth(expected, actual) });
  } catch (thrown) {
    // Only a rule can fail here, and it knows its line but not its file.
    throw thrown instanceof Failure ? new Failure(thrown.message, { ...thrown.details, file: scriptFile }) : thrown;
  }
  printJson(redactBoth(comparisonJson(comparison, { brief: true }), comparison.options));
  if (comparison.matched) return 0;
  say(await explain(comparison, [...new Set(actual.flatMap((result) => result.test_session_id ?? []))]));
  return FAILED;
};
