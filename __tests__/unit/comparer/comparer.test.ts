import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compare } from '../../../src/comparer/compare.js';
import { differencesOf } from '../../../src/comparer/differences.js';
import { proposeExpected } from '../../../src/comparer/propose.js';
import { suggestRules } from '../../../src/comparer/suggest-rules.js';
import { parseResults } from '../../../src/inferno/results-file.js';
import { substitution } from '../../../src/script/ruby-regex/substitution.js';
import { Secrets } from '../../../src/support/secrets/secrets.js';
import { corpusFiles, needCorpus } from '../../support/corpus.js';
import { resultPair } from '../../support/generators.js';
import { Project } from '../../support/project.js';

const OPTIONS = { fields: { messages: true, resultMessage: true }, rules: [] };
const saying = (...texts) => [
  { test_id: 't', result: 'pass', messages: texts.map((message) => ({ type: 'info', message })) },
];

describe('normalized_strings', () => {
  // The answers are Ruby 3.3's. The tests on real Inferno compare thousands more with it.
  it.each([
    ['a b*', '<N>', 'a b* a+b%2A', '<N> <N>'],
    ['/^b$/', '<N>', 'a\nb\nc', 'a\n<N>\nc'],
    ['/a.+?c/m', '<N>', 'a\nbbc', '<N>'],
    ['/(a)(?:b)/', '$1\\1\\0\\\\', 'ab', '$1aab\\'],
    ['/(?<x>a)/', '\\1\\k<x>', 'a', 'a'],
    ['/\\h+\\z/', '<N>', 'xAf\nx0f', 'xAf\nx<N>'],
    ['/\\d|\\w/', '', '1٣aé', '٣é'],
    ['/\\bé/', '<N>', 'aé é', 'aé <N>'],
    ['/a(?i)b|c/', '<N>', 'aB aC c', '<N> <N> c'],
    ['/ba{2}?/', '<N>', 'b baa', '<N> <N>'],
    ['/a b # c/x', '<N>', 'ab', '<N>'],
    ['/key=\\K\\w+/', '<N>', 'key=abc', 'key=<N>'],
    ['/(?:a\\S){,2}b/', '<N>', 'a-a+b a b', '<N> a <N>'],
    ['/[a-z&&[^b]]+|[^\\d&&[0-5]]/', '-', 'abc19', '---1-'],
    ['/x*/', '-', '😀a', '-😀-a-'],
    ['/\\N/', '-', 'aN', 'a-'],
  ])('%s → %s', (pattern, replacement, text, normalized) => {
    expect(substitution(pattern, replacement)([text])).toEqual([normalized]);
  });

  it.each([
    '/(a)?\\1/',
    '/(?i:(a)\\1)b/',
    '/(?:|a)*/',
    '/(?:a|\\b){2}/',
    '/\\Ga/',
    '/(?<=a+)b/',
    '/a{2,1}/',
    '/(?a)\\w/',
    '/(a)(?(1)b)/',
    '/straße/i',
    '/[[:lower:]]/i',
    '/(?~a)/',
    '/[\\w-.]/',
  ])('%s is refused, since it cannot keep its Ruby meaning', (pattern) =>
    expect(() => substitution(pattern)).toThrow('cannot use the regex'),
  );

  it('refuses a replacement, or a text, on which Ruby would differ', () => {
    expect(() => substitution('/(?:(a)|b)+/', '\\1')).toThrow('optional inside a repeat');
    expect(() => substitution('/strasse/i')(['Straße'])).toThrow('the text holds ß');
    expect(substitution('/[a-f]+/i', '')(['Straße'])).toEqual(['Strß']);
  });
});

describe('comparing', () => {
  it('takes messages as a multiset', () => {
    const matches = (a, b) => compare(saying(...a), saying(...b), OPTIONS).matched;
    expect([matches('aab', 'aba'), matches('aab', 'abb'), matches('ab', 'aab')]).toEqual([true, false, false]);
  });

  it('proposes a file that the results match, and then leaves as it is', () => {
    const options = { ...OPTIONS, rules: [substitution('/a+/', 'aa')] };
    const property = fc.property(resultPair, ({ expected, actual }) => {
      const proposal = proposeExpected(compare(expected, actual, options));
      const again = compare(parseResults(Buffer.from(proposal), 'e').results, actual, options);
      expect([again.matched, proposeExpected(again)]).toEqual([true, proposal]);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it.each([
    ['pass', 'fail', 'regression'],
    ['pass', 'omit', 'regression'],
    ['skip', 'fail', 'regression'],
    ['pass', 'unheard-of', 'regression'],
    ['fail', 'skip', 'unjudged'],
    ['skip', 'omit', 'changed'],
    ['fail', 'pass', 'fix'],
    ['omit', 'pass', 'fix'],
  ])('calls %s → %s a %s', (before, after, kind) => {
    expect(
      differencesOf(compare([{ test_id: 't', result: before }], [{ test_id: 't', result: after }], OPTIONS)),
    ).toMatchObject([{ kind }]);
  });

  it('folds a group only under a test that explains it', () => {
    const results = (test, group, message) => [
      { test_id: 'g-t', result: test },
      { test_group_id: 'g', result: group, result_message: message },
    ];
    const foldedUnder = (before, after) =>
      differencesOf(compare(before, after, OPTIONS)).find(({ id }) => id === 'g').foldedUnder;
    expect(foldedUnder(results('pass', 'pass'), results('fail', 'fail'))).toBe('g-t');
    expect(foldedUnder(results('pass', 'pass'), results('fail', 'fail', 'its own words'))).toBeUndefined();
    expect(foldedUnder(results('skip', 'skip'), results('pass', 'fail'))).toBeUndefined();
  });

  it('matches each expected file of the corpus with itself, and not when one message changes', async (context) => {
    needCorpus(context);
    for (const path of corpusFiles('_expected.json')) {
      const changed = JSON.parse(readFileSync(path, 'utf8'));
      changed.findLast(({ messages }) => messages).messages[0].message += '!';
      const project = new Project({ 'changed.json': changed });
      const [same, other] = await Promise.all(
        [path, 'changed.json'].map((actual) => project.cli('compare', path, actual)),
      );
      const shown = JSON.parse(other.stdout).results.filter((row) => !row.matched || 'actual_messages' in row);
      expect([same.code, other.code, shown], path).toMatchObject([
        0,
        3,
        [{ matched: false, actual_messages: expect.any(Array) }],
      ]);
    }
  });
});

describe('suggested rules', () => {
  const suggested = (before, after) =>
    suggestRules(compare(saying(before), saying(after), OPTIONS), []).rules.map(({ replacement }) => replacement);

  it.each([
    ['at http://localhost:3000/a', 'at http://localhost:41234/a', ['<PORT>']],
    ['Date: Sun, 01 Feb 2026 10:00:00 GMT', 'Date: Mon, 02 Feb 2026 11:00:00 GMT', ['<TIME>']],
    ['claims in eyJhbGci.eyJzdWIi.c2ln', 'claims in eyJ0eXAi.eyJpc3Mi.b3Ro', ['<JWT>']],
    [`state=${'a1'.repeat(32)}`, `state=${'b2'.repeat(32)}`, ['<TOKEN>']],
    ['found 3 at 2026-01-01T00:00:00Z', 'found 4 at 2026-02-02T00:00:00Z', ['<TIME>']],
    ['took 12 ms, found 3', 'took 140 ms, found 4', ['<DURATION>']],
    ['Condition/1041 has no code', 'Condition/2288 has no code', ['<ID>']],
    ['exp: 1767225600', 'exp: 1767229200', ['<TIME>']],
    ['wanted NPI 1912301953', 'wanted NPI 1518374099', []],
    ['born 2020-01-01T10:00:00+02:00', 'born 2020-01-01T10:00:00', []],
    ['in USCoreHeartRateProfile', 'in USCoreBodyMassIndexProfile', []],
    ['Patient/12 has no name', 'Patient/99 has two genders', []],
    ['version 1.0', 'version 2.0', []],
    ['profile us-core-observation-lab', 'profile us-core-observation-other', []],
  ])('%s → %s', (before, after, replacements) => expect(suggested(before, after)).toEqual(replacements));
});

describe('redacting', () => {
  it('removes a value in each encoding, and is the same when done twice', () => {
    const encoders = [
      String,
      encodeURIComponent,
      JSON.stringify,
      (value) => new URLSearchParams({ q: value }).toString(),
      (value) => JSON.stringify(JSON.stringify(value)),
      (value) => encodeURIComponent(JSON.stringify(value)),
    ];
    const property = fc.property(fc.string({ unit: 'grapheme' }), (tail) => {
      const secrets = new Secrets();
      secrets.add(['QZ'], `QZQZ${tail}ZQ`);
      secrets.add(['other'], 'SECRET');
      const redacted = secrets.redact(encoders.map((encode) => encode(`QZQZ${tail}ZQ`)).join(' '));
      expect([redacted.includes('QZQZ'), secrets.redact(redacted)]).toEqual([false, redacted]);
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
  });
});
