import { shellWord } from '../support/encodings.js';
import { parseJson } from '../support/json.js';
import { groupBy } from '../support/lists.js';
import { clip } from '../support/text.js';
import { decodeText, malformed, readBytes } from '../support/text-file.js';
import { isRecord } from '../support/values.js';
import { runnableIdOf, STATUS_ORDER, type StoredResult } from './types.js';

export interface ResultsFile {
  results: StoredResult[];
  /** Kept when the file is rewritten. */
  layout: { indent: string; newline: string };
}

/** For someone who has no terminal. */
export const CONFLICT_ADVICE_ON_GITHUB =
  'replace everything in the expected file with [] and commit that. When the check has run, add the label inferno-accept.';

/** Neither side of a conflict need fit the merged code, so the file is recorded again. */
const conflictAdvice = (file: string): string =>
  [
    'In a terminal, keep one side and record the results again, with your usual flags. Then review the file, and finish the merge:',
    `  git checkout --theirs -- ${shellWord(file)}`,
    '  inferno-regression run --update-expected',
    `  git add -- ${shellWord(file)}`,
    `On GitHub, or if the markers are already committed, ${CONFLICT_ADVICE_ON_GITHUB}`,
  ].join('\n');

function faultOf(result: unknown): string | undefined {
  if (!isRecord(result)) return 'is not an object';
  if (typeof (result.test_id ?? result.test_group_id ?? result.test_suite_id) !== 'string') {
    return 'has no test_id, test_group_id or test_suite_id';
  }
  if (typeof result.result !== 'string') return 'has no "result"';
  if (!STATUS_ORDER.includes(result.result))
    return `has the unknown status "${clip(result.result, 40)}", and not one of ${STATUS_ORDER.join(', ')}`;
  if (typeof (result.result_message ?? '') !== 'string') return 'has a result_message that is not text';
  const { findings = [] } = result;
  if (!Array.isArray(findings) || findings.some((finding) => typeof finding !== 'string'))
    return 'has "findings" that is not a list of texts';
  const notList = ['messages', 'requests', 'inputs', 'outputs'].find((part) => {
    const list = result[part] ?? [];
    return !Array.isArray(list) || !list.every(isRecord);
  });
  return notList && `has "${notList}" that is not a list of objects`;
}

/** Nobody could say which of the two counts. */
function refuseRepeats(results: readonly StoredResult[], file: string): void {
  const [repeated] = [...groupBy(results, runnableIdOf)].find(([, alike]) => alike.length > 1) ?? [];
  if (repeated === undefined) return;
  const hint = 'A merge may have kept both sides. Delete the wrong one, or delete the file to have a new one recorded.';
  throw malformed(`the file has more than one result for ${clip(repeated, 300)}`, { file, hint });
}

export function parseResults(bytes: Buffer, file: string): ResultsFile {
  const text = decodeText(bytes, file, conflictAdvice(file));
  const results = parseJson(text, file);
  const hint = 'An expected file is a JSON list of results. Delete it to have a new one recorded.';
  if (!Array.isArray(results)) throw malformed('this is not a list of results', { file, hint });
  results.forEach((result, index) => {
    const fault = faultOf(result);
    if (fault) throw malformed(`result ${index + 1} ${fault}`, { file, hint });
  });
  refuseRepeats(results as StoredResult[], file);
  const indent = /^\[\n([ \t]+)/.exec(text)?.[1] ?? '  ';
  return {
    results: results as StoredResult[],
    layout: { indent, newline: bytes.subarray(0, 8).includes('\r') ? '\r\n' : '\n' },
  };
}

export const readResults = (path: string, file: string): ResultsFile => parseResults(readBytes(path, file), file);
