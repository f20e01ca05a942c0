// What must stay of an issue when its tool only puts it in other words.
import { constraintOf, isValidators, stemOf, type Issue } from './issue.js';
import { isDataType, type Token } from './tokens.js';

export interface Essence {
  /** Sorted, as one text. */
  readonly names: string;
  /** The profiles, value sets and data types that it mentions. A rewording may add or drop some, but replaces none. */
  readonly definitions: ReadonlySet<string>;
  /** Those that carry its meaning. */
  readonly words: ReadonlySet<string>;
}

const FUNCTION_WORDS = new Set(
  `a an the this that these those it its there is are was were be been being has have had do does did can could must
  should shall may will would not no cannot can't doesn't isn't and or nor but so because if as than then of in on at to
  for from by with which any also only`.split(/\s+/),
);

/** The validator adds and drops remarks in brackets, such as the profile that it used. A quotation that opens one is kept. */
export function withoutRemarks(tokens: readonly Token[]): Token[] {
  let depth = 0;
  return tokens.filter(({ form, text }, index) => {
    const isBracket = form === 'punctuation' && '()[]'.includes(text);
    if (isBracket) depth = Math.max(0, depth + ('(['.includes(text) ? 1 : -1));
    const opensRemark = form === 'quoted' && tokens[index - 1]?.text === '(';
    return !isBracket && (depth === 0 || opensRemark);
  });
}

/** What follows the validator's first sentence is advice, or the words of its terminology server. */
export function firstSentence(tokens: readonly Token[]): readonly Token[] {
  const end = tokens.findIndex(({ form, text }) => form === 'punctuation' && text.startsWith('.'));
  return end < 0 ? tokens : tokens.slice(0, end);
}

const carriesMeaning = ({ role, text }: Token): boolean => role === 'word' && !FUNCTION_WORDS.has(text.toLowerCase());

/** A kit lists the names of missing things as plain words. */
function isListed(tokens: readonly Token[], index: number): boolean {
  const isSeparator = (token?: Token): boolean => /^(?:,|and|or|nor)$/.test(token?.text ?? '');
  return isSeparator(tokens[index - 1]) || isSeparator(tokens[index + 1]);
}

export function essenceOf(issue: Issue): Essence {
  const tokens = isValidators(issue) ? withoutRemarks(issue.tokens) : issue.tokens;
  const isName = (token: Token, index: number): boolean =>
    token.role === 'name' || (!isValidators(issue) && carriesMeaning(token) && isListed(tokens, index));
  const maskedOf = (some: readonly Token[]): string[] => some.map(({ masked }) => masked);
  const worded = (isValidators(issue) ? firstSentence(tokens) : tokens).filter(carriesMeaning);
  // A constraint's key says all that is wrong.
  const constraint = constraintOf(issue);
  const definitions = issue.tokens.filter(({ role }) => role === 'definition');
  const dataTypes = constraint ? [] : worded.filter(({ text }) => isDataType(text));
  return {
    names: [...new Set(maskedOf(tokens.filter(isName)))].sort().join('\n'),
    definitions: new Set([...maskedOf(definitions), ...maskedOf(dataTypes).map(stemOf)]),
    words: new Set((constraint ? [constraint] : maskedOf(worded)).map(stemOf)),
  };
}
