// A message in a few words, with its informative parts kept.
import { clip, listed, oneLine } from '../../support/text.js';
import { withoutBacktrace } from './backtrace.js';
import { firstSentence, withoutRemarks } from './essence.js';
import { isValidators, type Issue } from './issue.js';

const LONGEST = 200;
const MOST_VALUES = 2;

/** The remarks that only say where a rule is written. */
const SOURCES =
  / ?\((?:from |defined in |validating against )?https?:\/\/[^\s()]*\/(?:StructureDefinition|ValueSet)\/[^()]*\)/g;

/** The codes, references and dates in one of Ruby's objects, or else its class. */
function valuesInObject(object: string, className: string): string {
  const values = [...object.matchAll(/@(?:code|reference|value|start|end)="([^"]*)"/g)].map(([, value = '']) => value);
  return values.length > 0 ? listed(values, 4) : `a ${className}`;
}

/** A message as one line, without backtraces, list marks, Ruby's objects and the URLs of definitions. */
export const readable = (text: string): string =>
  oneLine(
    withoutBacktrace(text.slice(0, 20 * LONGEST))
      .replace(/#<(?:\w+::)*(\w+).*>/g, valuesInObject)
      .replace(/\n\s*[*-] /g, ' ')
      .replace(SOURCES, '')
      .replace(/https?:\/\/\S*?\/(?:StructureDefinition|ValueSet)\//g, ''),
  );

/** Without its place. If it must be cut, the server's values, such as a bad code, are added after the cut. */
export function briefOf({ detail, tokens }: Issue): string {
  const whole = readable(detail);
  if (whole.length <= LONGEST) return whole;
  const start = clip(whole, LONGEST);
  const values = firstSentence(tokens).filter(
    ({ role, form, text }) => role === 'value' && form !== 'data' && !start.includes(text),
  );
  const lost = [...new Set(values.map(({ text }) => clip(text, 80)))].slice(0, MOST_VALUES);
  return [start, ...lost].join(' ');
}

const isType = (step: string): boolean => /^[A-Z]/.test(step);

/**
 * The element that an issue is about, from its own resource on. The validator reports a missing element at its parent,
 * and names it first.
 */
export function elementOf({ path, tokens }: Issue): { type: string; steps: string[] } {
  const start = Math.max(0, path.findLastIndex(isType));
  const [type = '', ...steps] = path.slice(start);
  const [first, second] = tokens;
  const isChild = first?.role === 'name' && first.text.includes('.') && second?.text === ':';
  if (!isChild) return { type, steps };
  const [owner, ...named] = first.text.split('.');
  return { type, steps: owner === type ? named : [...steps, ...named.slice(-1)] };
}

/** The same for an issue at the same element in any resource type, under any profile, and with any values. */
export function faultOf(issue: Issue): string {
  const { type, steps } = elementOf(issue);
  const tokens = isValidators(issue) ? withoutRemarks(issue.tokens) : issue.tokens;
  const wordsAndNames = tokens.filter(({ role }) => role === 'word' || role === 'name');
  const general = (text: string): string => (type && text.startsWith(type) ? text.slice(type.length) : text);
  return `${steps.join('.')}: ${wordsAndNames.map(({ masked }) => general(masked)).join(' ')}`;
}
