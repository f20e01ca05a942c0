import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { differencesOf } from '../../src/comparer/differences.js';
import { serverOutage } from '../../src/verdict/diagnosis/server.js';
import { terminologyOutage } from '../../src/verdict/diagnosis/services.js';
import { corpusFiles, needCorpus } from '../support/corpus.js';
import { comparisonOf } from '../support/reports.js';

const kindsOf = (expected, actual) => [
  ...new Set(differencesOf(comparisonOf(expected, actual)).map(({ kind }) => kind)),
];
const failing = (more) => [{ test_id: 's-a', result: 'fail', ...more }];
const withError = (message) => failing({ messages: [{ type: 'error', message }] });
const saying = (words, ...statuses) =>
  failing({ result_message: words, requests: statuses.map((status) => ({ status })) });

it.each([
  ['Patient/1: Patient.name[0]: is wrong', 'Patient/1: Patient.gender: is wrong', 'other-failure'],
  ['Patient/1: Patient: Patient.name: is missing', 'Patient/1: Patient: Patient.gender: is missing', 'other-failure'],
  ['Goal/1: Goal: Constraint failed: gol-1: a', 'Goal/1: Goal: Constraint failed: us-core-9: a', 'other-failure'],
  ['Goal/1: Goal: Constraint failed: gol-1: a', "Goal/goal-2: Goal: Rule gol-1: 'b' Failed", 'drift'],
  ['Patient/1: Patient.name[0]: is wrong', 'Patient/22: Patient.name[3]: has a fault', 'drift'],
  ['Patient/1: Patient: needs a Patient.name', 'Patient/1: Patient: Patient.name: is missing', 'drift'],
])('%s → %s is %s', (before, after, kind) => {
  expect(kindsOf(withError(before), withError(after))).toEqual([kind]);
});

it.each([
  [saying('Not valid'), saying('Expected 200, but received 500'), 'other-failure'],
  [saying('Not valid'), saying('Not JSON', 200, 502), 'other-failure'],
  [saying('Not valid'), saying('Failed to open TCP connection to notes.test:443'), 'other-failure'],
  [saying('Expected 200, but received 500'), saying('Expected 200, but received 503', 503), 'drift'],
  [saying('Job 17 broke'), saying('Job 18 broke', 500), 'drift'],
  [saying('It broke', 500), saying('It is broken', 500), 'drift'],
  [saying('Not valid'), saying('Invalid', 500, 200), 'drift'],
])('a known failure and its requests, case %#', (before, after, kind) => {
  expect(kindsOf(before, after)).toEqual([kind]);
});

const corpusResults = () => corpusFiles('_expected.json').map((path) => JSON.parse(readFileSync(path, 'utf8')));
const withErrors = (results, change) =>
  results.map((result) => ({
    ...result,
    messages: result.messages?.map((item) =>
      item.type === 'error' ? { ...item, message: change(item.message) } : item,
    ),
  }));

it("the corpus's errors are no worse in other words or about other ids, but are about other elements", (context) => {
  needCorpus(context);
  const files = corpusResults();
  const kindsAfter = (change) => new Set(files.flatMap((results) => kindsOf(results, withErrors(results, change))));
  const otherIds = (text) => text.replace(/\b([A-Z]\w+\/)[\w-]+(?=:|\*\/| )/g, '$1other-7').replace(/\[\d+\]/g, '[9]');
  const otherWords = (text) => text.replace(/ (\w+) (\w+)/g, ' $2, put otherwise, $1');

  expect([kindsAfter(otherIds), kindsAfter(otherWords)]).toEqual([new Set(['drift']), new Set(['drift'])]);
  expect(kindsAfter((text) => text.replace(/^(\S+: \w+)\./, '$1.contained.'))).toContain('other-failure');
});

it('every session of the corpus was judged', (context) => {
  needCorpus(context);
  expect(corpusResults().flatMap((results) => serverOutage(results) ?? terminologyOutage(results) ?? [])).toEqual([]);
});
