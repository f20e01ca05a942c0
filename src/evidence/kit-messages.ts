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

/** As in "Input 'x' is nil" and "Provide a value in the "X" input". */
export const asksForInput = ({ text }: Issue): boolean =>
  /^Input '|\b(?:provide|enter|specify|populate|supply)\b[^.]{0,200}\binput\b|\bno\b[^.]{0,100}\b(?:input|provided)\b/i.test(
    text,
  );

export const blamesEarlierTest = ({ text }: Issue): boolean => /\b(?:previous|prior|earlier) tests?\b/i.test(text);

export const isAboutTls = ({ text }: Issue): boolean => /\bTLS\b/.test(text);

export const isAttestation = (description: string): boolean => /\battest|\bI (?:confirm|affirm)\b/i.test(description);

/** Whether an input, by its name, holds the patients whose data the tests look at. */
export const namesPatients = (input: string): boolean => /patient_?ids?$/.test(input);

/** What it names or says, word by word. */
export const termsIn = ({ tokens }: Issue): string[] =>
  tokens.flatMap(({ role, text }) => (role === 'name' || role === 'word' ? text : []));

/** The first resource that it refers to, as `Patient/123`. */
export const resourceIn = ({ resource, text }: Issue): string | undefined =>
  resource ?? /(?<![\w/])[A-Z][a-z]\w{1,40}\/[\w.-]{0,63}\w/.exec(text)?.[0];
