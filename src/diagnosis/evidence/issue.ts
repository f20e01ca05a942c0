// One message of the validator, a kit or Inferno, as facts.
import { KINDS_OF_VALUE, VALUE } from './masking.js';
import { placeOf, type Place } from './place.js';
import { NO_IDS, tokensOf, type KnownIds, type Token } from './tokens.js';

export interface Issue extends Place {
  readonly text: string;
  /** Of its detail. */
  readonly tokens: readonly Token[];
  /** Its detail with the values masked, sentence by sentence. */
  readonly sentences: readonly string[];
  /** The same as one text. Two issues with one path and one wording differ only in their values. */
  readonly wording: string;
}

export const isValidators = ({ location }: Place): boolean => location !== undefined;

const endsSentence = ({ form, text }: Token): boolean => form === 'punctuation' && /^[.;\n!?]/.test(text);

/** In the validator's messages, several resources or quoted values read as one, so their number does not count. Several numbers may be codes. */
const REPEATED_VALUES = new RegExp(
  `('${VALUE}'(?: \\('${VALUE}'\\))?|\\b[A-Z]\\w{1,40}/${VALUE})(?:(?:,? (?:or|and)|,) \\1)+`,
  'g',
);

function maskedText(token: Token, previous: Token | undefined, isInValidators: boolean): string {
  const space = previous && previous.end < token.start && previous.text !== '(' ? ' ' : '';
  // The validator quotes some values and not others.
  const isQuoted = token.form === 'quoted' || (isInValidators && token.role === 'value');
  // "1 error", "2 errors".
  const isCounted = token.role === 'word' && previous?.role === 'value' && previous.form === 'bare';
  const text = isCounted ? token.masked.replace(/(?<=\w{3})s$/, '') : token.masked;
  return space + (isQuoted ? `'${text}'` : text);
}

function sentencesOf(tokens: readonly Token[], isInValidators: boolean): string[] {
  const sentences: string[][] = [[]];
  tokens.forEach((token, index) => {
    if (endsSentence(token)) sentences.push([]);
    else sentences.at(-1)?.push(maskedText(token, tokens[index - 1], isInValidators));
  });
  const withOneValue = (sentence: string): string =>
    isInValidators ? sentence.replace(`one of '${VALUE}' choice: `, '').replace(REPEATED_VALUES, '$1') : sentence;
  return sentences.map((parts) => withOneValue(parts.join('').trim())).filter(Boolean);
}

export function parseIssue(text: string, ids: KnownIds = NO_IDS): Issue {
  const place = placeOf(text);
  const tokens = tokensOf(place.detail, isValidators(place), ids);
  const ofPrefix = sentencesOf(tokensOf(place.prefix ?? '', false, ids), false);
  const sentences = [...ofPrefix, ...sentencesOf(tokens, isValidators(place))];
  return { ...place, text, tokens, sentences, wording: sentences.join('. ') };
}

/** The key of the invariant that it says was broken, such as `us-core-6`. */
export function constraintOf({ tokens }: Issue): string | undefined {
  const [first, ...others] = tokens.slice(0, 4);
  const isAboutOne = /^(?:constraint|rule|invariant)$/i.test(first?.text ?? '');
  return isAboutOne ? others.find(({ role }) => role === 'name')?.text : undefined;
}

/** Where a kit's message counts none of something: each zero, by the words around it. */
export function zeroCountsOf(issue: Issue): string[] {
  const { tokens } = issue;
  const isZero = ({ role, text }: Token): boolean => role === 'value' && /^0+$/.test(text);
  const around = (index: number): string => [-1, 1].map((step) => stemOf(tokens[index + step]?.masked ?? '')).join(' ');
  return isValidators(issue)
    ? []
    : tokens.flatMap((token, index) => (isZero(token) && token.masked === KINDS_OF_VALUE.count ? around(index) : []));
}

export const stemOf = (word: string): string => word.toLowerCase().replace(/s$/, '');

/** The same for two issues that differ only in their values. */
export const keyOf = ({ path, wording }: Issue): string => `${path.join('.')}: ${wording}`;

/** Its plain words. Issues that say the same of other elements, names or values share them. */
export const templateOf = ({ tokens }: Issue): string =>
  tokens.flatMap(({ role, masked }) => (role === 'word' ? masked : [])).join(' ');
