import { wellFormed } from '../../support/encodings.js';
import { inert } from '../../support/log-text.js';
import { clip } from '../../support/text.js';
import { splitAtCode } from '../summary/summary.js';

/** Text that renders as itself, on one line: no markup, link, mention or issue reference, and no end to a table cell. */
export function escapeMarkdown(text: string): string {
  return wellFormed(inert(text))
    .replace(/\s*\n\s*/g, ' ')
    .replace(/[\\`*[\]|~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|:(?=\/\/)|(?<=www)\./giu, '\\$&')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replace(/@|#(?=\d)|\bGH-(?=\d)/gi, '$&&#8203;');
}

export const LONGEST_FENCED = 4000;

/** Inside a fence nothing is markup or a mention, as long as the fence is longer than any in the text. */
export function fenced(text: string, language = 'text', length = LONGEST_FENCED): string {
  const body = wellFormed(clip(inert(text), length)).replace(/`{3,}/g, (run) => run.split('').join('\u200b'));
  return `\`\`\`${language}\n${body}\n\`\`\``;
}

export const folded = (title: string, body: string): string =>
  `\n<details><summary>${title}</summary>\n${body}\n\n</details>`;

export const link = (text: string, url: string): string =>
  `[${escapeMarkdown(text)}](${url.replace(/[^\w:/.?=&%#~+-]/g, (char) => `%${char.charCodeAt(0).toString(16).padStart(2, '0')}`)})`;

export const plain = (text: string, length = 300): string => escapeMarkdown(clip(text, length));
export const inlineCode = (text: string): string =>
  `\`${
    wellFormed(inert(text))
      .replace(/[`\s]+/g, ' ')
      .trim() || '…'
  }\``;
/** Plain text, but for what stands between backticks. Not for a table's cell, where code may not hold a `|`. */
export const withCode = (text: string, length: number): string =>
  splitAtCode(clip(text, length))
    .map((piece, index) => (index % 2 === 0 ? escapeMarkdown(piece) : inlineCode(piece)))
    .join('');

export const tableRow = (cells: string[]): string => `| ${cells.join(' | ')} |`;
export const tableHead = (titles: string[]): string => `\n${tableRow(titles)}\n${tableRow(titles.map(() => '---'))}`;
