// What a web page or a chat adds to a script that is copied from it.
import { lineAt } from '../support/text-file.js';

const FAULTS = [
  { pattern: /^ {0,3}(?:```|~~~)[\w ]*$/gm, replacement: '', name: 'a Markdown fence' },
  { pattern: /[\u00a0\u2002-\u200a\u202f\u3000]/g, replacement: ' ', name: 'no-break or wide spaces' },
  { pattern: /[\u200b\u2060]/g, replacement: '', name: 'invisible characters' },
];

/** The text without those, line for line, and what it had. None, if it had nothing. */
export function unpasted(text: string): { text: string; had: string; line: number } | undefined {
  const found = FAULTS.filter(({ pattern }) => text.search(pattern) >= 0);
  if (found.length === 0) return undefined;
  return {
    text: found.reduce((all, { pattern, replacement }) => all.replace(pattern, replacement), text),
    had: found.map(({ name }) => name).join(' and '),
    line: lineAt(text, Math.min(...found.map(({ pattern }) => text.search(pattern)))),
  };
}
