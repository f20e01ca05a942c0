import type { Problem } from '../problem.js';
import { mapTexts } from '../values.js';
import { PRIVATE_KEY_PARTS, SECRET_ENDINGS } from './names.js';
import type { Secrets } from './secrets.js';

const SECRET_KEYS = [`\\w*(?:${SECRET_ENDINGS})`, ...PRIVATE_KEY_PARTS].join('|');
const WRITTEN_SECRET = new RegExp(`(\\b(?:${SECRET_KEYS})\\\\?["']?\\s*:\\s*)(.+)`, 'i');

/** Hides a credential in a line of source, which may not parse. Columns stay where they were. */
const maskSource = (line: string): string =>
  line.replace(WRITTEN_SECRET, (_, key: string, value: string) => key + '*'.repeat(value.length));

/** A problem as people may see it. */
export function redactProblem(problem: Problem, secrets: Secrets): Problem {
  const hide = (text?: string): string | undefined => text && secrets.redact(text, true);
  const { severity, message, hint, source, cannotPass, note, ...place } = problem;
  return {
    severity,
    message: secrets.redact(message, true),
    hint: hide(hint),
    ...place,
    source: hide(source && maskSource(source)),
  };
}

/** These keys give results their meaning, whatever a secret happens to spell. */
const STRUCTURE = new Set([
  ...['id', 'test_id', 'test_group_id', 'test_suite_id', 'test_run_id', 'test_session_id', 'result_id'],
  ...['result', 'type', 'name', 'verb', 'direction', 'created_at', 'updated_at', 'timestamp'],
]);

export const redactResults = <T>(results: T, secrets: Pick<Secrets, 'redact'>): T =>
  mapTexts(results, (text, key) => (STRUCTURE.has(key) ? text : secrets.redact(text)));
