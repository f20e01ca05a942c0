import { stripVTControlCharacters } from 'node:util';

/**
 * Text that neither GitHub's runner nor a terminal takes for a command. The runner reads `::` after leading space
 * and `##[` anywhere, and its comparison can skip invisible characters, so those go first.
 */
export function inert(text: string): string {
  return stripVTControlCharacters(text)
    .replace(/\r\n?|[\u0085\u2028\u2029]/g, '\n')
    .replace(/(?![\n\t])[\p{Cc}\p{Cf}\p{Default_Ignorable_Code_Point}]/gu, '')
    .replace(/^([^\S\n]*):(?=:)/gm, '$1: ')
    .replaceAll('##[', '## [');
}

/** Indented JSON with the same guarantee, and the same value once parsed. */
export const inertJson = (value: unknown): string => JSON.stringify(value, null, 2).replaceAll('##[', '#\\u0023[');
