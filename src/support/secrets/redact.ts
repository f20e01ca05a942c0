import type { Problem } from '../problem.js';
import { mapTexts } from '../values.js';
import { isSecretName, PRIVATE_KEY_PARTS } from './names.js';
import type { Secrets } from './secrets.js';

/** Hides the rest of a line of source after the first key that names a secret. It may not parse, and columns stay where they were. */
function maskSource(line: string): string {
  const keys = [...line.matchAll(/(?<![\w-])([\w-]+)\\?["']?\s*:\s*/g)];
  const key = keys.find(([, name = '']) => isSecretName(name, true) || PRIVATE_KEY_PARTS.has(name));
  return key ? line.slice(0, key.index + key[0].length).padEnd(line.length, '*') : line;
}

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
  ...['result', 'type', 'name', 'verb', 'direction', 'created_at', 'updated_at', 'timestamp', 'findings'],
]);

declare const REDACTED: unique symbol;

/** Only `redactResults` makes one. What quotes or shortens results takes this type, since a secret that is cut cannot be found. */
export type Redacted<T> = T & { readonly [REDACTED]: true };

/** A copy with each text changed, but for those that give results their meaning. */
export const mapResultTexts = <T>(results: T, change: (text: string) => string): T =>
  mapTexts(results, (text, key) => (STRUCTURE.has(key) ? text : change(text)));

export const redactResults = <T extends object>(results: T, secrets: Pick<Secrets, 'redact'>): Redacted<T> =>
  mapResultTexts(results, (text) => secrets.redact(text)) as Redacted<T>;
