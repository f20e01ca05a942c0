import { compare } from '../../src/comparer/compare.js';
import { differencesOf } from '../../src/comparer/differences.js';
import { conclude } from '../../src/verdict/conclusion.js';

export const comparisonOf = (expected, actual) =>
  compare(expected, actual, { fields: { messages: true, resultMessage: true }, rules: [] });

/** A script's report for two lists of results. */
export function scriptReport(path, expected, actual, more) {
  const differences = differencesOf(comparisonOf(expected, actual));
  const matched = differences.length === 0;
  const session = {
    name: 'main',
    id: 'id',
    url: 'http://localhost/s/id',
    expectedFile: 'e.json',
    matched,
    counts: { pass: actual.length },
    failingTests: [],
    differences,
    suggestedRules: [],
  };
  return {
    path,
    outcome: matched ? 'passed' : 'mismatch',
    durationMs: 1000,
    problems: [],
    steps: [],
    sessions: [{ ...session, ...more }],
  };
}

export const reportOf = (scripts, problems = []) =>
  conclude({ mode: 'run', failOn: 'difference', durationMs: 1000, problems, scripts });

export const result = (id, status, ...messages) => ({
  test_id: id,
  result: status,
  messages: messages.map((message) => ({ type: 'info', message })),
});

/** A report with `text` wherever a script, server or command has a say. */
export function reportFullOf(text) {
  const failing = {
    id: text,
    shortId: text,
    title: text,
    result: text,
    message: text,
    requests: [text],
    requestCount: 1,
  };
  const texts = {
    name: text,
    url: text,
    expectedFile: text,
    expectedReason: text,
    actualFile: text,
    counts: { [text]: 1 },
    suggestedRules: [text],
    failingTests: [failing],
  };
  const script = scriptReport(text, [result(text, 'pass', 'before')], [result(text, text, text)], texts);
  const problem = { severity: 'error', message: text, hint: text, source: text, line: 1 };
  return reportOf(
    [
      {
        ...script,
        problems: [problem],
        steps: [{ session: text, state: text, action: text, polledMs: 0, matchedMs: 1, endedMs: 2 }],
      },
    ],
    [problem],
  );
}
