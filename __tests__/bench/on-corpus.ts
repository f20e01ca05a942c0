// Benchmarks on the corpus's largest file. Each gives rows of [measure, figure, target, whether it holds].
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { renderHtml } from '../../src/report/html/page.js';
import { LARGEST } from '../support/corpus.js';
import { Project } from '../support/project.js';
import { reportOf, scriptReport } from '../support/reports.js';
import { faster, medians, ours, seconds, timed, times } from './measure.js';
import { timePage } from './page.js';

const SCRIPT = LARGEST.replace('_expected.json', '.yaml');
const largest = () => JSON.parse(readFileSync(LARGEST, 'utf8'));
const withMessages = (results, change) =>
  results.map((result) => ({ ...result, messages: result.messages && change(result.messages) }));
const allChanged = (results) =>
  withMessages(results, (messages) => messages.map((item) => ({ ...item, message: `${item.message} Changed.` })));
const compareIn = (project, code) => () =>
  ours(project, ['compare', 'expected.json', 'actual.json', '--script', SCRIPT], code);
const asFiles = (expected, actual) => ({
  'expected.json': JSON.stringify(expected, null, 4),
  'actual.json': JSON.stringify(actual, null, 4),
});

const reordered = (results) => withMessages(results, (messages) => messages.toReversed());

export async function compare(inferno) {
  const [expected, actual] = [largest(), reordered(largest())];
  const options = {
    compare_messages: true,
    compare_result_message: true,
    ...parse(readFileSync(SCRIPT, 'utf8')).comparison_config,
  };
  const project = new Project({
    ...asFiles(expected, actual),
    'cases.json': [{ expected, actual, options, verdict_only: true }],
  });
  const oracle = ['exec', 'ruby', join(import.meta.dirname, '../real/oracle.rb'), 'cases.json'];
  const { own } = await medians({ own: compareIn(project) });
  // Once is enough for what takes minutes.
  const ruby = await timed('bundle', oracle, { cwd: project.dir, env: inferno.env });
  return [faster('`compare` with messages reordered, against the Ruby comparer', own.rounds.ms, [ruby.ms], 200)];
}

export async function tenfold() {
  const copy = (number) =>
    withMessages(largest(), (messages) =>
      messages.map((item) => ({ ...item, message: `${number}: ${item.message}` })),
    ).map((result) => ({
      ...result,
      test_id: `${number}-${result.test_id ?? result.test_group_id}`,
    }));
  const ofSize = (copies) => {
    const expected = Array.from({ length: copies }, (_, number) => copy(number)).flat();
    return compareIn(new Project(asFiles(expected, allChanged(expected))), 3);
  };
  const { one, ten } = await medians({ one: ofSize(1), ten: ofSize(10) });
  const row = (name, key) => [
    `\`compare\` with every message changed, at ten times the size: ${name}`,
    times(ten[key] / one[key]),
    'at most 10×',
    ten[key] / one[key] <= 10,
  ];
  return [row('time', 'ms'), row('memory', 'megabytes')];
}

export async function html() {
  const project = new Project({
    'report.html': renderHtml(reportOf([scriptReport('large.yaml', largest(), allChanged(largest()))])),
  });
  const { open, search } = await timePage(project.path('report.html'));
  return [
    [
      '`report.html` with every message changed: to open, to search',
      `${seconds(open)}, ${seconds(search)}`,
      'under 1 s each',
      Math.max(open, search) < 1000,
    ],
  ];
}
