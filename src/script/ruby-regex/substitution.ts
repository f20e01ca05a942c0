import { cgiEscape } from '../../support/encodings.js';
import { Failure, type Details } from '../../support/problem.js';
import type { Analysis } from './analyse.js';
import { RubyRegex, type Match } from './ruby-regex.js';

/** Rewrites many texts at once, so that one time limit covers them. */
export type Substitution = (texts: string[]) => string[];
type Part = string | ((text: string, match: Match) => string);

/** Reads a replacement as Ruby's `gsub` does. */
function parseReplacement(replacement: string, { names, unreliable }: Analysis, where: Details): Part[] {
  const refuse = (reason: string): never => {
    throw new Failure(`cannot use the replacement ${replacement}: ${reason}`, { ...where, cause: 'malformed' });
  };
  const group = (number: number): Part =>
    unreliable.has(number)
      ? refuse(`group ${number} is optional inside a repeat, where Ruby keeps other text`)
      : (_, match) => match.groups[number] ?? '';

  return replacement.split(/(\\k<[^>]*>?|\\[^])/).map((piece, index): Part => {
    if (index % 2 === 0) return piece;
    const code = piece.slice(1);
    if (code === '0' || code === '&') return group(0);
    if (/^\d$/.test(code)) return names.some(Boolean) ? '' : group(Number(code));
    if (code === '`') return (text, match) => text.slice(0, match.start);
    if (code === "'") return (text, match) => text.slice(match.end);
    if (code === '+') return refuse('\\+ is not supported');
    if (!code.startsWith('k<')) return code === '\\' ? code : piece;
    const number = names.findIndex((name) => name !== undefined && code === `k<${name}>`);
    return number > 0 ? group(number) : refuse(`no group is named as in ${piece}`);
  });
}

function replaceMatches(text: string, matches: Iterable<Match>, parts: Part[]): string {
  let result = '';
  let done = 0;
  for (const match of matches) {
    result += text.slice(done, match.start);
    for (const part of parts) result += typeof part === 'string' ? part : part(text, match);
    done = match.end;
  }
  return result + text.slice(done);
}

function* occurrences(text: string, literal: string): Generator<Match> {
  for (let start = text.indexOf(literal); start >= 0; start = text.indexOf(literal, start + literal.length)) {
    yield { start, end: start + literal.length, groups: [literal] };
  }
}

/** One `normalized_strings` pattern: `/regex/flags`, or a literal, which also stands for its URL-encoded form. */
export function substitution(pattern: string, replacement = '<NORMALIZED>', where: Details = {}): Substitution {
  const [, source, flags] = /^\/(.+)\/([imx]*)$/s.exec(pattern) ?? [];
  if (source !== undefined) {
    const regex = new RubyRegex(source, flags, where);
    const parts = parseReplacement(replacement, regex.analysis, where);
    return (texts) => regex.limited(() => texts.map((text) => replaceMatches(text, regex.matches(text), parts)));
  }
  // Ruby would put the replacement between all characters on both sides, which changes no verdict.
  if (pattern === '') return (texts) => texts;
  const parts = parseReplacement(replacement, { names: [], unreliable: new Set() }, where);
  const replace = (text: string, literal: string): string =>
    text.includes(literal) ? replaceMatches(text, occurrences(text, literal), parts) : text;
  const encoded = cgiEscape(pattern);
  return (texts) => texts.map((text) => replace(replace(text, pattern), encoded));
}
