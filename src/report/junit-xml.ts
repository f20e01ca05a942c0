import { escapeHtml } from '../support/encodings.js';

/** XML 1.0 cannot hold most control characters, even escaped. */
const xml = (text: string): string =>
  escapeHtml(text.replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd'));
const seconds = (ms: number): string => (ms / 1000).toFixed(3);

export interface TestCase {
  readonly name: string;
  readonly classname?: string;
  readonly ms: number;
  readonly fault?: { tag: 'failure' | 'error' | 'skipped'; type: string; message: string };
  readonly detail: string;
}

export interface TestSuite {
  readonly name: string;
  readonly ms: number;
  readonly cases: readonly TestCase[];
}

function renderCase({ name, classname = 'inferno-regression', ms, fault, detail }: TestCase): string {
  const type = fault?.tag === 'skipped' ? '' : ` type="${xml(fault?.type ?? '')}"`;
  const body = fault
    ? `<${fault.tag}${type} message="${xml(fault.message)}">${xml(detail)}</${fault.tag}>`
    : detail && `<system-out>${xml(detail)}</system-out>`;
  return `    <testcase classname="${xml(classname)}" name="${xml(name)}" time="${seconds(ms)}">${body}</testcase>`;
}

const countOf = (cases: readonly TestCase[], tag: string): number =>
  cases.filter(({ fault }) => fault?.tag === tag).length;

const totals = ({ name, ms, cases }: TestSuite): string =>
  `name="${xml(name)}" tests="${cases.length}" failures="${countOf(cases, 'failure')}" errors="${countOf(cases, 'error')}" time="${seconds(ms)}"`;

export function renderSuites(suites: readonly TestSuite[], ms: number): string {
  const skipped = ({ cases }: TestSuite): string =>
    countOf(cases, 'skipped') > 0 ? ` skipped="${countOf(cases, 'skipped')}"` : '';
  const lines = [
    `<testsuites ${totals({ name: 'inferno-regression', ms, cases: suites.flatMap(({ cases }) => cases) })}>`,
    ...suites.flatMap((suite) => [
      `  <testsuite ${totals(suite)}${skipped(suite)}>`,
      ...suite.cases.map(renderCase),
      '  </testsuite>',
    ]),
    '</testsuites>',
  ];
  return `<?xml version="1.0" encoding="UTF-8"?>\n${lines.join('\n')}\n`;
}
