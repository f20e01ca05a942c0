import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compare } from '../../../src/comparer/compare.js';
import { differencesOf } from '../../../src/comparer/differences.js';
import { toolChange } from '../../../src/comparer/tested-with.js';
import { corpus, corpusFiles, needCorpus } from '../../support/corpus.js';
import { ERROR_CHANGES, SUMMARY_CHANGES } from '../../support/message-changes.js';
import { Project } from '../../support/project.js';

const TOOLS = { a_kit: '1.0.0', suite: '1.0.0', inferno_core: '1.6.0', validator: '1.0.78' };
const UPGRADED = { ...TOOLS, validator: '1.0.84' };

const differences = (expected, actual, before = TOOLS, now = TOOLS) =>
  differencesOf(
    compare(expected, actual, {
      fields: { messages: true, resultMessage: true },
      rules: [],
      tools: toolChange(before, now),
    }),
  );
const kindsOf = (...sides) => [...new Set(differences(...sides).map(({ kind }) => kind))];
const failing = (more) => [{ test_id: 's-a', result: 'fail', ...more }];
const withErrors = (...texts) => failing({ messages: texts.map((message) => ({ type: 'error', message })) });
const saying = (words) => failing({ result_message: words });

describe.each([
  ['an error', ERROR_CHANGES, withErrors],
  ['a result message', SUMMARY_CHANGES, saying],
])('%s', (_, changes, resultWith) => {
  it.each(changes)('%j → %j is %s with the same tools, and %s with others', (before, after, same, other) => {
    const sides = [resultWith(before), resultWith(after)];
    expect({
      same: kindsOf(...sides),
      upgraded: kindsOf(...sides, TOOLS, UPGRADED),
      unknown: kindsOf(...sides, {}, TOOLS),
    }).toEqual({ same: [same], upgraded: [other], unknown: [other] });
  });
});

it.each([
  [
    'Could not find a, b in the 1 resource',
    'Could not find a, telecom, b, address.city in the 2 resources',
    'Could not find telecom, address.city',
  ],
  ['These were not found: A', 'These were not found: A, B, C', 'These were not found: B, C'],
  [
    'Could not find these types: 11488-4, 34117-2.',
    'Could not find these types: 11488-4, 28570-0.',
    'Could not find these types: 28570-0',
  ],
  [
    'Could not find a in http://a.test/Goal/1',
    'Could not find a, telecom in http://a.test/Goal/1',
    'Could not find telecom',
  ],
  ['Could not find a', 'Could not find b', 'Could not find b'],
])('%j → %j names what is new: %j', (before, after, news) => {
  expect(differences(saying(before), saying(after))).toMatchObject([{ kind: 'other-failure', whatIsNew: [news] }]);
});

describe('a rewording', () => {
  const [OLD, NEW] = ['is unknown, and not allowed here', 'could not be found so is not allowed here'].map(
    (words) => `Goal/1: Goal.note: The note ${words}`,
  );
  const reasonWith = (before, now) => differences(withErrors(OLD), withErrors(NEW), before, now)[0].rewordedBecause;
  const { validator, ...withoutValidator } = TOOLS;

  it('is allowed with its reason', () => {
    expect(reasonWith(TOOLS, UPGRADED)).toBe('the tools changed: validator 1.0.78 → 1.0.84');
    expect(reasonWith(TOOLS, { ...TOOLS, a_kit: '2.0', suite: '2.0' })).toBe('the tools changed: a_kit 1.0.0 → 2.0');
    expect(reasonWith(TOOLS, { suite: '1.0.0', inferno_core: '1.6.0', validator })).toMatch(/version of the kit$/);
    expect(reasonWith({}, {})).toMatch(/does not record the version of the kit, Inferno, or the validator$/);
  });

  it("is the validator's alone when the kit and Inferno are known to be the same", () => {
    const ofKit = [
      saying('Could not find a, b in the provided resources'),
      saying('Unable to find a, b in the provided resources'),
    ];
    expect(reasonWith(withoutValidator, withoutValidator)).toMatch(/version of the validator$/);
    expect(kindsOf(...ofKit, withoutValidator, withoutValidator)).toEqual(['other-failure']);
  });

  it('is none while the old wording is still there', () => {
    const before = withErrors(OLD, 'Goal/1: Goal.text: is empty');
    expect(kindsOf(before, withErrors(OLD, NEW), TOOLS, UPGRADED)).toEqual(['other-failure']);
  });

  it('is found among thousands of errors', () => {
    const many = (words) =>
      withErrors(...Array.from({ length: 3000 }, (_, n) => `Goal/1: Goal.a${n}: The note ${words}`));
    expect(kindsOf(many('is not allowed'), many('is not allowed here'), TOOLS, UPGRADED)).toEqual(['drift']);
  });

  it('is allowed by compare as the two files say, which gives each difference its kind', async () => {
    const file = (text, tools) => [
      { ...withErrors(text)[0], tested_with: tools },
      { test_id: 's-b', result: 'pass' },
    ];
    const project = new Project({
      'a.json': file(OLD, TOOLS),
      'b.json': file(NEW, TOOLS),
      'c.json': file(NEW, UPGRADED),
    });
    const [same, upgraded] = [
      await project.cli('compare', 'a.json', 'b.json'),
      await project.cli('compare', 'a.json', 'c.json'),
    ];
    const kinds = ({ stdout }) => JSON.parse(stdout).results.map(({ kind }) => kind);
    expect({ same: kinds(same), upgraded: kinds(upgraded) }).toEqual({
      same: ['other-failure', undefined],
      upgraded: ['drift', undefined],
    });
    expect(upgraded.stderr).toContain(
      'allowed in 1 known failure (s-a), because the tools changed: validator 1.0.78 → 1.0.84',
    );
  });
});

it('a known error on another resource too is more errors, and is said to be just that', () => {
  const of = (id, words = 'is wrong') => `Patient/${id}: Patient.gender: ${words}`;
  expect(differences(withErrors(of(1)), withErrors(of(1), of(2)))).toMatchObject([
    { kind: 'more-errors', moreResources: 1, whatIsNew: undefined },
  ]);
  expect(differences(withErrors(of(1)), withErrors(of(1), of(2, 'is empty')))).toMatchObject([
    { kind: 'more-errors', moreResources: undefined, whatIsNew: [of(2, 'is empty')] },
  ]);
});

it('an id that looks like a word is a value if the test was given it', () => {
  const about = (id, inputs) => failing({ result_message: `No note for Patient ${id} is listed`, inputs });
  expect(kindsOf(about('ann'), about('bob', [{ name: 'patient_ids', value: 'cy, bob' }]))).toEqual(['drift']);
  expect(kindsOf(about('ann'), about('bob'))).toEqual(['other-failure']);
});

it('a list is harmless exactly when it names nothing new, in any order and with any tools', () => {
  const names = fc.shuffledSubarray(
    ['name', 'name.given', 'telecom', 'value[x]', 'component:a.code = %', 'birthDate'],
    { minLength: 1 },
  );
  const lacking = (list) => saying(`Could not find ${list.join(', ')} in the ${list.length} provided resource(s)`);
  const property = fc.property(names, names, fc.constantFrom(TOOLS, UPGRADED), (before, after, tools) => {
    const isWorse = kindsOf(lacking(before), lacking(after), TOOLS, tools).includes('other-failure');
    expect(isWorse).toBe(after.some((name) => !before.includes(name)));
  });
  fc.assert(property, { seed: 27, numRuns: 500 });
});

it.each([
  ['pass', 'a:200', 'a:500', 'other-failure'],
  ['pass', 'a:200', 'b:404', 'other-failure'],
  ['fail', 'a:200', 'a:403', 'other-failure'],
  ['pass', 'a:200 b:404', 'c:200 d:404', 'drift'],
  ['pass', 'a:500', 'a:200', 'drift'],
])('with compare_requests, a %s whose requests go from %j to %j is %s', (result, before, after, kind) => {
  const request = ([url, status]) => ({ verb: 'get', url, status: Number(status) });
  const asking = (list) => [{ test_id: 't', result, requests: list.split(' ').map((one) => request(one.split(':'))) }];
  const comparison = compare(asking(before), asking(after), { fields: { requests: true }, rules: [] });
  expect(differencesOf(comparison)[0].kind).toBe(kind);
});

it("the corpus's errors are no worse about other ids, but are about other elements", (context) => {
  needCorpus(context);
  const files = corpusFiles('_expected.json').map((path) => JSON.parse(readFileSync(path, 'utf8')));
  const changed = (results, change) =>
    results.map((result) => ({
      ...result,
      messages: result.messages?.map((item) =>
        item.type === 'error' ? { ...item, message: change(item.message) } : item,
      ),
    }));
  const kindsAfter = (change) => new Set(files.flatMap((results) => kindsOf(results, changed(results, change))));
  const otherIds = (text) =>
    text.replace(/\b(?!StructureDef|ValueSet)([A-Z]\w+\/)[\w-]+(?=:|\*\/| )/g, '$1other-7').replace(/\[\d+\]/g, '[9]');

  expect(kindsAfter(otherIds)).toEqual(new Set(['drift']));
  expect(kindsAfter((text) => text.replace(/^(\S+: \w+)\./, '$1.contained.'))).toContain('other-failure');
});

const PAIRS = join(corpus, 'validator-messages.json');

it.for([
  ['the same', TOOLS, TOOLS, 0.01, 0.03],
  ['changed', TOOLS, UPGRADED, 0.05, 0.05],
  ['unknown', {}, {}, 0.05, 0.05],
])(
  "the validator's real messages get their verdicts with %s versions",
  ([, before, now, mostGreens, mostReds], context) => {
    context.skip(!existsSync(PAIRS), 'needs the corpus: set INFERNO_CORPUS');
    const pairs = JSON.parse(readFileSync(PAIRS, 'utf8')).filter(({ needsUpgrade }) => !needsUpgrade || before !== now);
    const isGreen = (pair) =>
      kindsOf(withErrors(...pair.before), withErrors(...pair.after), before, now).every((kind) => kind === 'drift');
    const shareOfWrong = (right) => {
      const own = pairs.filter((pair) => pair.right === right);
      return own.filter((pair) => isGreen(pair) !== (right === 'green')).length / own.length;
    };
    expect(shareOfWrong('red')).toBeLessThanOrEqual(mostGreens);
    expect(shareOfWrong('green')).toBeLessThanOrEqual(mostReds);
  },
);
