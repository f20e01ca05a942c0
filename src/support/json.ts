import { format, printParseErrorCode, visit } from 'jsonc-parser';
import { LIMITS } from './limits.js';
import { lineAt, malformed } from './text-file.js';

const [SPACE, QUOTE, BACKSLASH] = [0x20, 0x22, 0x5c];

/** Finds, with its line, what `JSON.parse` rejects vaguely or lets through. */
function findFault(text: string, file: string): void {
  const keys: Set<string>[] = [];
  const fail = (message: string, offset: number): never => {
    const column = offset - text.lastIndexOf('\n', offset - 1);
    throw malformed(message, { file, line: lineAt(text, offset), column: Math.max(1, column) });
  };
  const open = (offset: number): void => {
    if (keys.push(new Set()) > LIMITS.jsonNesting)
      fail(`nested deeper than the limit of ${LIMITS.jsonNesting}`, offset);
  };
  visit(
    text,
    {
      onObjectBegin: open,
      onArrayBegin: open,
      onObjectEnd: () => keys.pop(),
      onArrayEnd: () => keys.pop(),
      onObjectProperty: (key, offset) => {
        if (keys.at(-1)?.has(key)) fail(`duplicate key "${key}"`, offset);
        keys.at(-1)?.add(key);
      },
      onError: (code, offset) => {
        const words = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
        fail(`not valid JSON: ${words.toLowerCase()}`, offset);
      },
    },
    { disallowComments: true },
  );
}

function countKeys(value: unknown, depth = 0): number {
  if (typeof value !== 'object' || value === null) return 0;
  if (depth >= LIMITS.jsonNesting) return NaN;
  let count = 0;
  if (Array.isArray(value)) for (const item of value) count += countKeys(item, depth + 1);
  else for (const key in value) count += 1 + countKeys((value as Record<string, unknown>)[key], depth + 1);
  return count;
}

/** Counts each colon after an unescaped quote: every key, and the rare string that starts with a colon. */
function countWrittenKeys(text: string): number {
  let count = 0;
  for (let colon = text.indexOf(':'); colon >= 0; colon = text.indexOf(':', colon + 1)) {
    let quote = colon - 1;
    while (text.charCodeAt(quote) <= SPACE) quote--;
    if (text.charCodeAt(quote) !== QUOTE) continue;
    let backslashes = 0;
    while (text.charCodeAt(quote - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) count++;
  }
  return count;
}

/** Parses a user's JSON file. The slow scan runs only when the quick parse fails or has dropped a key. */
export function parseJson(text: string, file: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    findFault(text, file);
    throw malformed('not valid JSON', { file });
  }
  if (countKeys(value) !== countWrittenKeys(text)) findFault(text, file);
  return value;
}

/** Keeps numbers as they are written, and takes JSON that is cut short. */
export function layOutJson(text: string): string {
  if (!/^\s*[{[]/.test(text)) return text;
  const edits = format(text, undefined, { insertSpaces: true, tabSize: 2, eol: '\n' });
  const starts = [0, ...edits.map(({ offset, length }) => offset + length)];
  return starts.map((start, index) => text.slice(start, edits[index]?.offset) + (edits[index]?.content ?? '')).join('');
}
