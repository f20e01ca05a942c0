// How the console, the comment and the page put a kit's coverage into words.
import { listed } from '../support/text.js';
import type { Report, SuiteCoverage } from '../verdict/report.js';

export const COVERAGE_TITLE = 'What no script would notice';
export const COVERAGE_COLUMNS = ['Suite', 'Tests', 'Never run', 'Never pass', 'Never seen to fail'];

const hasScript = ({ tests, neverRun }: SuiteCoverage): boolean => neverRun.length < tests;

export function coverageCells(suite: SuiteCoverage): string[] {
  const { id, tests, neverRun, neverPassed, neverFailed } = suite;
  const counts = [neverRun, neverPassed, neverFailed].map(({ length }) => `${length}`);
  return [id, `${tests}`, ...(hasScript(suite) ? counts : ['all: it has no script', '–', '–'])];
}

export function coverageLists(suite: SuiteCoverage): string[] {
  const lists = {
    'never run': suite.neverRun,
    'never pass': suite.neverPassed,
    'never seen to fail': suite.neverFailed,
  };
  return Object.entries(hasScript(suite) ? lists : {}).flatMap(([what, ids]) =>
    ids.length > 0 ? `${suite.id}, ${what}: ${listed(ids, 40)}` : [],
  );
}

export const unrunNotes = ({ coverage }: Report): string[] =>
  coverage?.addedUnrun ? [`This change adds what no script runs: ${listed(coverage.addedUnrun, 5)}.`] : [];
