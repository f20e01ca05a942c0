import { createHash } from 'node:crypto';
import { diffChars } from 'diff';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { learnRules } from '../../../src/comparer/noise/learn-rules.js';
import { substitution } from '../../../src/script/ruby-regex/substitution.js';
import { withRules } from '../../../src/script/add-rules.js';

/** A seeded source of noise, which fast-check does not shrink towards values that no server gives. */
function noiseFrom(seed) {
  let count = 0;
  const bytes = (length) => createHash('shake256', { outputLength: length }).update(`${seed} ${count++}`).digest();
  const number = (most) => bytes(4).readUInt32LE() % most;
  const hex = (length) => bytes(length).toString('hex');
  return [
    () => `nonce=${bytes(32).toString('base64url')}&aud=x`,
    () => `sig: ${bytes(18).toString('base64')}`,
    () => `took ${1 + number(5000)} ms`,
    () => `after ${(number(90_000) / 1000).toFixed(3)}s`,
    () => `#<Period:0x0000${hex(6)} @id=nil>`,
    () => `Patient/${hex(8)}/_history`,
    () => `trace E42-${hex(6)}-east`,
    () => `id ${[4, 2, 2, 2, 6].map(hex).join('-')}`,
    () => `at ${new Date(1.7e12 + number(1e9) * 100).toISOString()}`,
    () => `job #${number(1e7)}`,
    () => `state=${encodeURIComponent(bytes(24).toString('base64'))}`,
  ];
}

const STEADY = ['Limit 500 ms', 'id 00000000-1111-2222-3333-444444444444', 'born at 1970-01-01T00:00:00.000Z'];
const CHANGES = [
  ['Found 3', 'Found 4'],
  ['code 200', 'code 500'],
  ['alpha.test', 'beta.test'],
  ['aud=x', 'aud=y'],
  ['E42-', 'E43-'],
  ['-east', '-west'],
  ['Limit 500', 'Limit 900'],
  ['-1111-', '-1112-'],
  ['1970-', '1971-'],
];

const applying = (rules) => (texts) =>
  rules.reduce((all, { pattern, replacement }) => substitution(pattern, replacement)(all), texts);
const learn = (runs, steady = []) =>
  learnRules(runs, { sessionIds: [], isAllNoise: true, steady: () => steady.map((text) => [[text], [text]]) }).rules;

it('learned rules hold on fresh noise, and catch a real change beside it', () => {
  const kinds = fc.uniqueArray(fc.nat(noiseFrom(0).length - 1), { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.nat(), kinds, (seed, picked) => {
    const makers = noiseFrom(seed);
    const message = () => `Found 3 on alpha.test ${picked.map((kind) => makers[kind]()).join(', ')} with code 200`;
    const samples = [message(), message(), message()];
    const apply = applying(learn([samples.map((text) => [text])], STEADY));

    const known = apply([samples[0], ...STEADY]);
    expect(new Set(apply(Array.from({ length: 10 }, message)))).toEqual(new Set([known[0]]));
    for (const [from, to] of CHANGES) {
      const texts = [message(), ...STEADY];
      if (texts.join().includes(from))
        expect(apply(texts.map((text) => text.replace(from, to))), from).not.toEqual(known);
    }
  });
  fc.assert(property, { seed: 15, numRuns: 40 });
});

it('no learned or suggested rule matches a status, a zero or a word in place of its samples', () => {
  const WORDS = [
    'Unauthorized',
    'denied',
    'FORBIDDEN',
    'invalid_client',
    'ReadTimeout',
    'AccessDeniedException',
    'not-found',
    'facade',
    'nil',
  ];
  const alphabet = fc.constantFrom('0123456789abcdef', 'abcdefghjk0123456789', 'ABCXYZabcxyz0123456789_-', '123456789');
  const samples = fc.tuple(alphabet, fc.integer({ min: 2, max: 40 })).chain(([letters, length]) => {
    const sample = fc.string({ unit: fc.constantFrom(...letters), minLength: length, maxLength: length });
    return fc.uniqueArray(sample, { minLength: 3, maxLength: 3 });
  });
  const template = fc.constantFrom('Export failed: %', 'It ended with % at last', 'Result (%) is wrong', '%');
  let learned = 0;
  const property = fc.property(samples, template, fc.boolean(), (values, words, isAllNoise) => {
    const slot = values.map((value) => [words.replace('%', value)]);
    const { rules } = learnRules([slot], { sessionIds: [], isAllNoise, steady: () => [] });
    const apply = applying(rules);
    const [known] = apply(slot[0]);
    learned += rules.length;
    for (const other of ['500', '401', '0', '000000', ...WORDS].filter((text) => !values.includes(text)))
      expect(apply([words.replace('%', other)]), JSON.stringify(rules)).not.toEqual([known]);
  });
  fc.assert(property, { seed: 45, numRuns: 300 });
  expect(learned).toBeGreaterThan(100);
});

it('hides no value that stayed the same, even behind the same words or in a shuffled list', () => {
  const apply = applying(learn([[['key=a81f3c90'], ['key=77be01d2']]], ['key=fixed123']));
  expect(apply(['key=0c0ffee0', 'key=fixed123'])).toEqual(['key=<TOKEN>', 'key=fixed123']);

  const shuffled = [
    ['Patient/1 took 11 ms', 'Patient/2 took 25 ms'],
    ['Patient/2 took 31 ms', 'Patient/1 took 48 ms'],
  ];
  expect(applying(learn([shuffled]))(['Patient/1 took 9 ms'])).toEqual(['Patient/1 took <DURATION> ms']);
});

it.each([
  ['statuses', 'received 502', 'received 503', 'received 504'],
  ['statuses with no word for them', 'it gave 502', 'it gave 503', 'it gave 504'],
  ['a count that was zero', '3 were found', '0 were found', '4 were found'],
  ['identifiers', 'found 1234567893', 'found 1245319599', 'found 1003000126'],
  ['record numbers', 'MRN A12B34C56', 'MRN D98E76F54', 'MRN G11H22J33'],
  ['time zones', 'at 2020-01-01T10:00:00+01:00', 'at 2020-01-01T10:00:00+02:00', 'at 2020-01-01T10:00:00+03:00'],
  ['names', 'seen by Okafor', 'seen by Lindqvist', 'seen by Tanaka'],
  ['two messages', 'The bundle has 12 entries', 'The search took 99 seconds', 'The bundle has 12 entries'],
])('learns no rule for %s', (_, ...texts) => {
  expect(learn([texts.map((text) => [text])])).toEqual([]);
});

it('a rule for a count lets a zero show, and one for a time its zone', () => {
  const samples = [3, 14, 27].map((count) => [`${count} found at 2026-01-01T10:00:${count + 10}+01:00`]);
  const apply = applying(learn([samples]));
  expect(apply(['8 found at 2027-05-05T11:11:11+01:00', '0 found at 2027-05-05T11:11:11'])).toEqual([
    '<VARIES> found at <TIME>+01:00',
    '0 found at <TIME>',
  ]);
});

it.each([
  'sessions: [] # here\n\n# The steps\nsteps: []',
  'steps: []\ncomparison_config: # none yet\n',
  'comparison_config:\n    # Why\n    expect: pass\nsteps: []\n',
  'comparison_config:\n  normalized_strings:\n  # - old\nsteps: []\n',
  'comparison_config:\n  normalized_strings:\n  - pattern: a # first\n    replacement: b\n\n  # Next\n  expect: pass\nsteps: []\n',
  'comparison_config: { normalized_strings: [a, ] }\nsteps: []\n',
  'comparison_config:\n  normalized_strings: a # one\nsteps: []\n',
  '{"steps": [], "comparison_config": {}}\n',
])('adds a rule and takes nothing away: %j', (text) => {
  const rule = { pattern: "/(?<=it's )\\d+/", replacement: '<N>' };
  const edited = withRules(text, [rule]);
  expect(parse(edited).comparison_config.normalized_strings.at(-1)).toEqual(rule);
  expect(diffChars(text, edited).filter(({ removed }) => removed)).toEqual([]);
});
