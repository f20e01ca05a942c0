// The values that can be recognised by their look alone. The tokenizer and the noise rules share them.

/** Its pattern means the same in Ruby and here, since suggested rules are made of it. */
export interface Shape {
  readonly pattern: string;
  readonly name: string;
  /** It needs no text beside it to be told from other values. */
  readonly standsAlone?: boolean;
}

export const UUID: Shape = { pattern: '\\h{8}-\\h{4}-\\h{4}-\\h{4}-\\h{12}', name: 'UUID', standsAlone: true };

export const HTTP_DATE: Shape = {
  pattern: '[A-Z][a-z]{2}, \\d\\d [A-Z][a-z]{2} \\d{4} \\d\\d:\\d\\d:\\d\\d GMT',
  name: 'TIME',
  standsAlone: true,
};

export const SHAPES: readonly Shape[] = [
  UUID,
  {
    // Its zone stays, since one that changes or goes is a real change.
    pattern: '\\d{4}-\\d\\d-\\d\\d[T ]\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d+)?)?',
    name: 'TIME',
    standsAlone: true,
  },
  HTTP_DATE,
  { pattern: '\\d\\d:\\d\\d:\\d\\d(?:\\.\\d+)?', name: 'TIME' },
  { pattern: '\\d{4}-\\d\\d-\\d\\d', name: 'DATE' },
  { pattern: '\\beyJ[\\w-]+\\.[\\w-]+\\.[\\w-]*', name: 'JWT', standsAlone: true },
  { pattern: '\\b0x\\h{8,}', name: 'ADDRESS', standsAlone: true },
];

/** A shape's pattern as JavaScript spells it. */
export const sourceOf = ({ pattern }: Shape): string => pattern.replaceAll('\\h', '[\\da-fA-F]');

/** Mixed letters and digits, or a case that changes more often than in names. */
export function looksRandom(value: string): boolean {
  const start = value.slice(0, 200);
  const count = (pattern: RegExp): number => start.match(pattern)?.length ?? 0;
  return count(/\d[a-z]|[a-z]\d/gi) >= 2 || count(/[a-z][A-Z]/g) >= Math.max(3, start.length / 8);
}

const BEFORE_STATUS_OR_CODE =
  /\b(?:status(?:es)?|codes?|HTTP\S*|version|TLS|SSL)(?: (?:of|is|was))?\W{1,3}(?:\d+(?:,| or|, or) )*$/i;
const BEFORE_POSITION =
  /\b(?:line|column|row|entry|index|page|position|offset|request|response|attempt|step|item)\W{1,2}$/i;
const BEFORE_COUNT = /\b(?:count|total|size|length|only|of|least|most|than|contains?)(?: (?:of|is|was))?\W{1,3}$/i;
const BEFORE_ID = /(?:\b(?:ids?|IDs?|[Jj]ob|[Pp]atient)(?: (?:of|is|was))?\W{1,3}|#)$/;
const AFTER_DURATION = /^ ?(?:[mµun]?s|sec(?:ond)?s?|milliseconds?|min(?:ute)?s?|hours?|days?)\b/;
const LINKING_WORD =
  '(?:but|and|or|for|from|when|while|on|at|in|with|to|as|is|was|has|after|because|instead|status)\\b';
/** As in "3 of 4", "19 resources" and "2 provided Goal resource(s)". A reason phrase such as "Too Many Requests" is none. */
const AFTER_COUNT = new RegExp(
  `^ (?:of\\b|(?!Too )(?:(?!${LINKING_WORD})[\\w-]+ ){0,3}(?!${LINKING_WORD})[A-Za-z]+(?:s\\b|\\(s\\)))`,
);

/** What the words around a number show it to be. Nothing for a version, a code or an HTTP status, whose change has a meaning. */
export function kindOfNumber(
  before: string,
  number: string,
  after: string,
): 'duration' | 'position' | 'id' | 'count' | undefined {
  if (AFTER_DURATION.test(after)) return 'duration';
  if (number.includes('.') || BEFORE_STATUS_OR_CODE.test(before)) return undefined;
  if (AFTER_COUNT.test(after) || BEFORE_COUNT.test(before)) return 'count';
  if (BEFORE_ID.test(before)) return 'id';
  // With no word to say what it is, a number that could be a status is taken for one.
  if (/^[1-5]\d\d$/.test(number)) return /\b(?:line|row|entry|index)\W{1,2}$/i.test(before) ? 'position' : undefined;
  return BEFORE_POSITION.test(before) ? 'position' : 'count';
}

/** Where Ruby keeps an object, as in `#<FHIR::Patient:0x00007f…>`, says nothing of a server. */
export const withoutRubyAddress = (text: string): string => text.replace(/(?<=[\w>]:)0x[\da-f]{16}\b/g, '<ADDRESS>');
