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

const BEFORE_STATUS = /\b(?:status|code|HTTP\S*|received|got|answered|returned|response)\W{1,3}$/i;
const USUAL_STATUS = /^(?:20[0-6]|30[0-478]|40\d|41[0-5]|42[29]|50[0-4])$/;

/** Whether a value, after this text, is an HTTP status. */
export const isStatusAfter = (before: string, value: string): boolean =>
  USUAL_STATUS.test(value) || (/^[1-5]\d\d$/.test(value) && BEFORE_STATUS.test(before));

/** Where Ruby keeps an object, as in `#<FHIR::Patient:0x00007f…>`, says nothing of a server. */
export const withoutRubyAddress = (text: string): string => text.replace(/(?<=[\w>]:)0x[\da-f]{16}\b/g, '<ADDRESS>');
