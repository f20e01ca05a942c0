import { expect, it } from 'vitest';
import { renderHtml } from '../../../src/report/html/page.js';
import { renderMarkdown } from '../../../src/report/markdown/markdown.js';
import { summarize } from '../../../src/report/summary/summary.js';
import { reportOf, result, scriptReport } from '../../support/reports.js';

it.each([
  ['known-error', '✅ known-error', 'good'],
  ['flaky', '⚠️ flaky', 'warn'],
  ['error', '❌ error', 'bad'],
])('the comment and the page agree on how good %s is', (outcome, cell, tone) => {
  const report = reportOf([{ ...scriptReport('a.yaml', [], []), outcome }]);
  expect(renderMarkdown(report, { accept: [] }, 65_000)).toContain(cell);
  expect(renderHtml(report)).toContain(`<span class="tag ${tone}">${outcome}</span>`);
});

it('gives two causes with one title a line each, and one cause a single line', () => {
  const ids = ['s-a', 's-b', 's-c'];
  const script = scriptReport(
    'a.yaml',
    ids.map((id) => result(id, 'pass')),
    ids.map((id) => result(id, 'fail')),
  );
  for (const [index, difference] of script.sessions[0].differences.entries())
    difference.cause = { id: index === 0 ? 'first' : 'second', title: 'It broke', kind: 'defect' };
  expect(summarize(reportOf([script])).lines.map(({ counts }) => counts)).toEqual(['2 regressions', '1 regression']);
});
