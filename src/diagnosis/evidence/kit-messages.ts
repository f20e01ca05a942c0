// What the messages of Inferno and its kits say about why a test did not pass. They name no kit.
import type { Issue } from './issue.js';

/** These are Inferno's own words for any kit's must-support test. */
export const missingElementsIn = ({ text }: Issue): string[] | undefined =>
  /^Could not find (.+) in the \d+ provided /.exec(text)?.[1]?.split(', ');

/** Whether it says that there were no resources, as in "No Goal resources appear to be available". */
export const saysNoneFound = ({ text }: Issue): boolean =>
  /\b(?:no|not return any) (?:[A-Z][a-z]\w+ )?(?:resources?|instances)\b/i.test(text);

/** The resource type of which it says that. */
export const typeNotFoundIn = ({ text }: Issue): string | undefined =>
  /\b(?:[Nn]o|not return any) ([A-Z][a-z]\w+) (?:resources?|instances)\b/.exec(text)?.[1];

/** For a search result that does not match: the value that was searched for. */
export const searchedValueIn = ({ text }: Issue): string | undefined => /^\* Expected: (.+)$/m.exec(text)?.[1];

/** It says that the value does not match, though both read the same, so their JSON types differ. */
export const hasOtherType = (issue: Issue): boolean =>
  searchedValueIn(issue) !== undefined && searchedValueIn(issue) === /^\* Found: (.+)$/m.exec(issue.text)?.[1];

/** As in "No `Access-Control-Allow-Origin` header received". */
export const headerNamedIn = ({ text }: Issue): string | undefined => /`([A-Z]\w*(?:-\w+)+)` header/.exec(text)?.[1];

/** As in "Input 'x' is nil", "Provide a value in the "X" input" and "X not provided". */
export const asksForInput = ({ text }: Issue): boolean =>
  /^Input '|\b(?:provide|enter|specify|populate|supply)\b[^.]{0,200}\binput\b|\bnot?\b[^.]{0,100}\b(?:input|provided)\b/i.test(
    text,
  );

/** As in "No $submit requests were made": it had nothing to look at. */
export const saysNoRequestMade = ({ text }: Issue): boolean =>
  /\bno\b[^.]{0,100}\brequests?\b[^.]{0,60}\b(?:made|sent|received)\b/i.test(text);

export const blamesEarlierTest = ({ text }: Issue): boolean => /\b(?:previous|prior|earlier) tests?\b/i.test(text);

export const isAboutTls = ({ text }: Issue): boolean => /\bTLS\b/.test(text);

export const isAttestation = (description: string): boolean => /\battest|\bI (?:confirm|affirm)\b/i.test(description);

/** Whether an input, by its name, holds the patients whose data the tests look at. */
export const namesPatients = (input: string): boolean => /patient_?ids?$/.test(input);

const plainWordsOf = (text: string): string[] => text.toLowerCase().match(/[a-z\d]+/g) ?? [];

/**
 * The one of some inputs that it is about: the one whose name shares the most words with it, and of equals the shortest.
 * If it speaks of an input and there is only one, it need share none.
 */
export function inputMeantBy({ text }: Issue, inputs: readonly string[]): string | undefined {
  const words = new Set(plainWordsOf(text));
  if (inputs.length === 1 && words.has('input')) return inputs[0];
  const sharedWords = (input: string): number => plainWordsOf(input).filter((word) => words.has(word)).length;
  const candidates = inputs.filter((input) => sharedWords(input) > 0);
  return candidates.sort((a, b) => sharedWords(b) - sharedWords(a) || a.length - b.length)[0];
}

/** What it names or says, word by word. */
export const termsIn = ({ tokens }: Issue): string[] =>
  tokens.flatMap(({ role, text }) => (role === 'name' || role === 'word' ? text : []));

/** The first resource that it refers to, as `Patient/123`. */
export const resourceIn = ({ resource, text }: Issue): string | undefined =>
  resource ?? /(?<![\w/])[A-Z][a-z]\w{1,40}\/[\w.-]{0,63}\w/.exec(text)?.[0];
