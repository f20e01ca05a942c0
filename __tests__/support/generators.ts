import fc from 'fast-check';

const joined = (part, maxLength, minLength = 0) =>
  fc.array(part, { minLength, maxLength }).map((parts) => parts.join(''));
const words = (list) => fc.constantFrom(...list.split(' '));

export const text = joined(
  fc.oneof(
    { weight: 3, arbitrary: fc.constantFrom(...'aaabbcAB1 \n') },
    fc.constantFrom(...'k_-./+=$\\"\t\réÉß²٣東😀€,', 'ab', '%2F', 'a+b', '\u00a0', '\u212a'),
  ),
  10,
);

const atom = fc.oneof(
  { weight: 3, arbitrary: words('a a b b c A 1 . \\n é 東 😀 \\. \\/ \\- k') },
  {
    weight: 2,
    arbitrary: words(
      '\\d \\D \\w \\W \\s \\S \\h \\H [ab] [^a] [a-c] [^\\w] [\\W1] [^\\d\\s] [a-z&&[^b]] [^\\w&&\\D] [[:alpha:]] [[:^digit:]] [[:punct:]] [[:upper:]] [[:word:]] \\p{L} \\P{Alnum} \\u00e9 \\u{6771} \\R \\N \\y [\\w-] []a]',
    ),
  },
);
const anchor = fc.constantFrom(
  ...'^ $ \\A \\z \\Z \\b \\B \\K (?i) (?m) (?-i) (?x) (?#c) \\1 \\2 \\k<n> (?<=a) (?<!b|\\d)'.split(' '),
  ' ',
  '#c\n',
);
const quantifier = fc.oneof(
  { weight: 3, arbitrary: fc.constant('') },
  { weight: 2, arbitrary: words('? * + ?? *? +? ?+ *+ ++ {2} {2}? {1,2} {,2} {1,} {1,2}? {2}+ {,}') },
);

/** Ruby regex sources, with its own syntax and the constructs where engines are known to differ. */
export const { regex } = fc.letrec((tie) => ({
  regex: fc.array(joined(tie('term'), 3, 1), { minLength: 1, maxLength: 2 }).map((branches) => branches.join('|')),
  term: fc.oneof(
    { maxDepth: 2, depthSize: 'small' },
    { weight: 6, arbitrary: fc.tuple(atom, quantifier).map((parts) => parts.join('')) },
    { weight: 2, arbitrary: anchor },
    {
      weight: 3,
      arbitrary: fc
        .tuple(words('( ( ( (?: (?> (?i: (?-i: (?mx: (?<n>'), tie('regex'), quantifier)
        .map(([open, inner, times]) => `${open}${inner})${times}`),
    },
    fc.tuple(words('(?= (?!'), tie('regex')).map(([open, inner]) => `${open}${inner})`),
  ),
}));

const pattern = fc.oneof(
  {
    weight: 4,
    arbitrary: fc
      .tuple(regex, fc.constantFrom('', '', '', 'i', 'm', 'x', 'im'))
      .map(([source, flags]) => `/${source}/${flags}`),
  },
  fc.constantFrom('a', 'a b', 'a/', 'é', '.', 'ab', '/a/o'),
);
const replacement = fc.constantFrom(
  '<X>',
  '',
  'a',
  '<\\0>',
  '<\\1>',
  '\\2\\1',
  '\\k<n>',
  '$1$&',
  '\\\\',
  '\\&\\z',
  "\\`|\\'",
);
export const rule = fc.record({ pattern, replacement });

const message = fc.record({ type: words('error warning info'), message: text });
const result = fc.record(
  { result: words('pass pass fail skip'), result_message: text, messages: fc.array(message, { maxLength: 4 }) },
  { requiredKeys: ['result'] },
);

const EDITS = [
  (result) => result,
  (result) => ({ ...result, messages: result.messages?.toReversed() }),
  (result) => ({ ...result, messages: result.messages && [...result.messages, ...result.messages.slice(0, 1)] }),
  (result) => ({
    ...result,
    messages: result.messages?.map((item) => ({ ...item, message: item.message.replace('a', 'b') })),
  }),
  (result) => ({ ...result, result_message: result.result_message?.toUpperCase() }),
  (result, other) => ({ ...result, messages: other.messages }),
  (result, other) => other,
  () => undefined,
];

/** Expected results, and actual ones that are the same, reordered or a little different. */
export const resultPair = fc
  .array(fc.tuple(result, result, fc.oneof(fc.nat(1), fc.nat(EDITS.length - 1)), fc.nat(19)), {
    minLength: 1,
    maxLength: 3,
  })
  .map((rows) => {
    const list = (pick) => [
      { test_suite_id: 's', result: 'pass' },
      ...rows.flatMap((row, index) => (pick(row) ? { test_id: `s-${index}`, ...pick(row) } : [])),
    ];
    return JSON.parse(
      JSON.stringify({
        expected: list(([result, , , luck]) => luck > 0 && result),
        actual: list(([result, other, edit]) => EDITS[edit](result, other)).reverse(),
      }),
    );
  });
