import { dirname, resolve } from 'node:path';
import { compare, redactBoth, secretsOfBoth, type Comparison } from '../comparer/compare.js';
import { prepare, type Rules } from '../comparer/prepare.js';
import { explainComparison } from '../comparer/suggest-rules.js';
import { testedWithIn, toolChange } from '../comparer/tested-with.js';
import { DEFAULT_URL, givenUrl } from '../inferno/address.js';
import { readResults } from '../inferno/results-file.js';
import { differenceLines } from '../report/plain-text.js';
import { parseScriptFile } from '../script/parse-script.js';
import { expectedFilesOf, fieldsFrom, isShortId } from '../script/script.js';
import { Failure, isError } from '../support/problem.js';
import { realPath, Workspace } from '../support/workspace.js';
import type { Handler } from './command-spec.js';
import { comparisonJson } from './comparison-json.js';
import { FAILED, printJson, say } from './output.js';

function configOf(file: string, expected: string): Pick<Rules, 'script' | 'spec'> {
  const path = resolve(file);

  const { script, problems } = parseScriptFile(path, new Workspace(process.cwd(), [dirname(realPath(path))]));
  const fault = problems.find(isError);
  if (!script || fault) throw new Failure(fault?.message ?? 'not a script', { ...fault, file });

  const spec =
    script.sessions.find((session) => expectedFilesOf(session).some(({ text }) => text === resolve(expected))) ??
    script.sessions[0];
  for (const { text } of spec?.allowances.flatMap(({ tests }) => tests) ?? [])
    if (isShortId(text)) say(`warning: with no Inferno, allow cannot know the short id ${text}`);
  return { script, spec: spec && { ...spec, expectsPass: false } };
}

function explain(comparison: Comparison, sessionIds: string[]) {
  const explained = explainComparison(comparison, sessionIds);
  return { ...explained, text: differenceLines(explained).join('\n') || 'There are no actual results.' };
}

export const compareFiles: Handler = ({ args: [expectedFile = '', actualFile = ''], options }) => {
  const scriptFile = options.word('script');
  const { script, spec } = scriptFile
    ? configOf(scriptFile, expectedFile)
    : { script: { rules: [], replacements: [] } };
  const [stored, results] = [
    readResults(expectedFile, expectedFile).results,
    readResults(actualFile, actualFile).results,
  ];
  const ids = [...new Set(results.flatMap((result) => result.test_session_id ?? []))];
  const places = {
    sessions: spec ? ids.map((id) => ({ name: spec.name, id })) : [],
    baseUrl: givenUrl(options) ?? DEFAULT_URL,
  };

  const tools = toolChange(testedWithIn(stored), testedWithIn(results));

  let comparison: Comparison;
  try {
    const {
      expected,
      actual,
      options: terms,
    } = prepare(stored, results, { script, spec, fields: fieldsFrom(options, true), places });
    comparison = compare(expected, actual, { ...terms, tools, ...secretsOfBoth(stored, results) });
  } catch (thrown) {
    // Only a rule can fail here, and it knows its line but not its file.
    throw thrown instanceof Failure ? new Failure(thrown.message, { ...thrown.details, file: scriptFile }) : thrown;
  }

  const explained = comparison.matched ? undefined : explain(comparison, ids);
  const json = comparisonJson(comparison, { brief: true, differences: explained?.differences });
  printJson(redactBoth(json, comparison.options));
  if (!explained) return 0;
  say(explained.text);
  return FAILED;
};
