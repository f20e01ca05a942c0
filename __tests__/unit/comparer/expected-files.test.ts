import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { parseScript } from '../../../src/script/parse-script.js';
import { carryOver } from '../../../src/comparer/carry.js';
import { compare } from '../../../src/comparer/compare.js';
import { differencesOf } from '../../../src/comparer/differences.js';
import { prepare } from '../../../src/comparer/prepare.js';
import { proposeExpected } from '../../../src/comparer/propose.js';
import { SuiteTree } from '../../../src/inferno/tree.js';
import { errorResults } from '../../../src/verdict/outages/errors.js';
import { corpusFiles, needCorpus } from '../../support/corpus.js';
import { comparisonOf, result } from '../../support/reports.js';
import { oneRun } from '../../support/scripts.js';

const FIELDS = { messages: true, resultMessage: true, requests: false, io: false };
const PLACES = { sessions: [{ name: 's', id: '7uLiz9qX4og' }], baseUrl: 'http://localhost' };

function hold(stored, results, config, base = {}) {
  const { script: read } = parseScript(
    stringify({ ...oneRun('s', '1'), comparison_config: { ...base, ...config } }),
    '/a.yaml',
  );
  const { expected, actual, options } = prepare(stored, results, {
    script: read,
    spec: read.sessions[0],
    fields: FIELDS,
    places: PLACES,
  });
  return compare(expected, actual, options);
}

/** A suite with one group of the tests a, b, …. */
const suite = (group, ...tests) => [
  ...tests.map((status, index) => ({ test_id: `s-g-${'abc'[index]}`, result: status })),
  { test_group_id: 's-g', result: group },
  { test_suite_id: 's', result: group },
];
const allowing = (test, results, until) => ({ allow: [{ test, results, reason: 'Known.', until }] });
const differing = (comparison) =>
  differencesOf(comparison)
    .map(({ id, kind }) => `${id} ${kind}`)
    .sort();

it.each([
  [suite('pass', 'pass', 'pass'), suite('fail', 'fail', 'pass'), allowing('s-g-a', ['pass', 'fail']), []],
  [suite('fail', 'fail', 'pass'), suite('pass', 'pass', 'pass'), allowing('s-g', ['pass', 'fail']), []],
  [suite('pass', 'pass'), suite('fail', 'pass', 'fail'), allowing('s-g-b', ['fail']), []],
  [
    suite('skip', 'pass', 'skip'),
    suite('fail', 'fail', 'pass'),
    allowing('s-g-a', ['pass', 'fail']),
    ['s fix', 's-g fix', 's-g-b fix'],
  ],
  [
    suite('pass', 'pass', 'pass'),
    suite('fail', 'fail', 'fail'),
    allowing('s-g-a', ['pass', 'fail']),
    ['s regression', 's-g regression', 's-g-b regression'],
  ],
  [
    suite('pass', 'pass'),
    suite('skip', 'skip'),
    allowing('s-g-a', ['pass', 'fail']),
    ['s regression', 's-g regression', 's-g-a regression'],
  ],
  [
    suite('pass', 'pass'),
    suite('fail', 'fail'),
    allowing('s-g-a', ['fail'], '2020-01-01'),
    ['s regression', 's-g regression', 's-g-a regression'],
  ],
  [
    suite('pass', 'pass'),
    suite('fail', 'pass'),
    allowing('s-g-a', ['pass', 'fail']),
    ['s regression', 's-g regression'],
  ],
  [suite('pass', 'pass', 'pass'), suite('pass', 'pass'), allowing('s-g-b', ['pass']), ['s-g-b missing']],
  [
    suite('fail', 'pass', 'fail'),
    suite('fail', 'fail', 'skip'),
    allowing('s-g', ['fail', 'skip']),
    ['s-g-a regression'],
  ],
  [[], suite('skip', 'pass', 'omit', 'skip'), { expect: 'pass' }, ['s-g-c regression']],
  [[], suite('fail', 'fail', 'pass'), { expect: 'pass', ...allowing('s-g-a', ['fail']) }, []],
  [
    [],
    [
      { test_id: 's-g-a', result: 'fail' },
      { test_group_id: 's-g', result: 'fail', optional: true },
    ],
    { expect: 'pass' },
    [],
  ],
])('allow and expect, case %#', (expected, actual, config, differences) => {
  expect(differing(hold(expected, actual, config))).toEqual(differences);
});

it("an update keeps an allowed test's baseline, and the keys that users added", () => {
  const stored = suite('fail', 'pass', 'fail').map((result) => ({ reason: 'Ticket 7', ...result }));
  const proposed = JSON.parse(
    proposeExpected(hold(stored, suite('fail', 'fail', 'pass'), allowing('s-g-a', ['fail', 'pass']))),
  );
  expect(proposed.map(({ result, reason }) => [result, reason])).toEqual(Array(4).fill(['pass', 'Ticket 7']));
});

it('with message_types, the US Core files pass when all info and warning text is reworded, and fail on one new error', (context) => {
  needCorpus(context);
  const files = corpusFiles('_expected.json').filter((path) => path.includes('us-core'));
  expect(files).toHaveLength(3);
  for (const path of files) {
    const stored = JSON.parse(readFileSync(path, 'utf8'));
    const reword = (message) => (message.type === 'error' ? message : { ...message, message: 'Other words.' });
    const actual = stored.map((result) => ({ ...result, messages: result.messages?.map(reword) }));
    const matches = (config) => hold(stored, actual, config).matched;
    expect([matches({}), matches({ message_types: ['error'] })]).toEqual([false, true]);
    actual[0].messages = [...(actual[0].messages ?? []), { type: 'error', message: 'New.' }];
    expect(matches({ message_types: ['error'] })).toBe(false);
  }
});

describe("Inferno's draft format", () => {
  const entry = (text, url, value, more) => [
    {
      test_id: 't',
      result: 'pass',
      result_message: text,
      requests: [{ verb: 'get', url, status: 200, ...more }],
      inputs: [],
      outputs: [{ name: 'o', value, type: 'text' }],
    },
  ];
  const text = '<s.session_id> at <TIMESTAMP> with <RANDOM_64_CHAR_HEX>, not http://localhost:8080';
  const stored = entry(text, '<inferno_base_url>/a?to=<inferno_base_url>', '<too large to compare>');
  const live = (path) =>
    entry(
      `7uLiz9qX4og at 2026-01-02T03:04:05+01:00 with ${'ab'.repeat(32)}, not http://localhost:8080`,
      `http://localhost:80/${path}?to=http%3A%2F%2Flocalhost`,
      'x'.repeat(10_001),
      { id: 'r', direction: 'outgoing' },
    );

  it('matches by its placeholders, and compares requests unless the script says no', () => {
    const cases = [
      [live('a'), {}],
      [live('b'), {}],
      [live('b'), { compare_requests: 'false' }],
      [live('a'), { default_normalizations: false }],
    ];
    expect(cases.map((args) => hold(stored, ...args).matched)).toEqual([true, false, true, false]);
  });

  it('is kept by an update', () => {
    expect(JSON.parse(proposeExpected(hold(stored, live('b'))))).toEqual(
      JSON.parse(JSON.stringify(stored).replace('>/a?', '>/b?')),
    );
  });

  it("is not taken for our own files, or the Ruby CLI's", () => {
    const ours = [
      { test_id: 't', result: 'pass', result_message: '<TIMESTAMP>', requests: [{ verb: 'get', url: 'old' }] },
    ];
    const config = { normalized_strings: [{ pattern: 'now', replacement: '<TIMESTAMP>' }] };
    expect(hold(ours, entry('now', 'new', 'v'), config).matched).toBe(true);
    expect(hold([{ ...entry('a', 'old', 'v')[0], test_session_id: 'x' }], entry('a', 'new', 'w')).matched).toBe(true);
  });
});

it('carries a change where another file had the same value, and leaves a group that has other failures', () => {
  const changes = comparisonOf(suite('fail', 'fail', 'pass'), suite('pass', 'pass', 'pass'));
  expect(carryOver(changes, suite('fail', 'fail', 'pass'))).toEqual({
    results: suite('pass', 'pass', 'pass'),
    left: [],
  });
  expect(carryOver(changes, suite('fail', 'fail', 'fail'))).toEqual({
    results: suite('fail', 'pass', 'fail'),
    left: ['s-g', 's'],
  });
  expect(carryOver(changes, suite('skip', 'skip', 'pass')).left).toEqual(['s-g-a', 's-g', 's']);
});

it('carries no message to a file that has it already', () => {
  const saying = (...messages) => [result('s-a', 'pass', ...messages)];
  const changes = comparisonOf(saying(), saying('new', 'twice', 'twice'));
  const [{ messages }] = carryOver(changes, saying('own', 'new', 'twice')).results;
  expect(messages.map(({ message }) => message)).toEqual(['own', 'new', 'twice', 'twice']);
});

it.each([
  [{ message_types: ['warning', 'info'] }, 1],
  [{ ignore_messages: ['/./'] }, 1],
  [{ message_types: ['error'], ignore_messages: ['/could not be checked/', 'Patient'] }, 0],
])('warns of a filter that drops every error: %j', (config, count) => {
  const { problems } = parseScript(stringify(oneRun('s', '1', {}, config)), '/a.yaml');
  expect(problems.filter(({ message }) => message.includes('drops every error'))).toHaveLength(count);
});

it('what lies under a group comes from the tree, where ids are no prefixes', () => {
  const tree = new SuiteTree({
    id: 'suite_v2',
    test_groups: [{ id: 'old-g', short_id: '1', tests: [{ id: 'older-t', short_id: '1.01' }] }],
  });
  const allAt = (result) => [
    { test_id: 'older-t', result },
    { test_group_id: 'old-g', result },
    { test_suite_id: 'suite_v2', result },
  ];
  const { script } = parseScript(stringify(oneRun('s', '1', {}, allowing('suite', ['pass', 'error']))), '/a.yaml');
  const { expected, actual, options } = prepare(allAt('pass'), allAt('error'), {
    script,
    spec: script.sessions[0],
    tree,
    fields: {},
  });
  expect(compare(expected, actual, options).matched).toBe(true);
  expect(errorResults(allAt('error'), tree)).toEqual([allAt('error')[0]]);
  expect(
    differencesOf(comparisonOf(allAt('pass'), allAt('fail')), tree).filter(({ foldedUnder }) => !foldedUnder),
  ).toMatchObject([{ id: 'older-t' }]);
});
