import { escapeHtml } from '../support/encodings.js';
import { formatProblem, isError } from '../support/problem.js';
import { failsGate } from '../verdict/gate.js';
import type { Report } from '../verdict/report.js';
import { explainScript } from './plain-text.js';
import { differenceCounts } from './words.js';

/** XML 1.0 cannot hold most control characters, even escaped. */
const xml = (text: string): string =>
  escapeHtml(text.replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd'));
const seconds = (ms: number): string => (ms / 1000).toFixed(3);

interface TestCase {
  name: string;
  ms: number;
  fault?: { tag: 'failure' | 'error'; type: string; message: string };
  detail: string;
}

function renderCase({ name, ms, fault, detail }: TestCase): string {
  const output = detail && `<system-out>${xml(detail)}</system-out>`;
  const body = fault
    ? `<${fault.tag} type="${fault.type}" message="${xml(fault.message)}">${xml(detail)}</${fault.tag}>`
    : output;
  return `    <testcase classname="inferno-regression" name="${xml(name)}" time="${seconds(ms)}">${body}</testcase>`;
}

/** A test case for each script, which fails when the script fails the run. */
export function renderJunit(report: Report): string {
  const cases = report.scripts.map((script): TestCase => {
    const { path, outcome, durationMs, problems } = script;
    const tag = outcome === 'mismatch' || outcome === 'no-baseline' ? 'failure' : 'error';
    const message = problems.find(isError)?.message ?? differenceCounts(script);
    const fault = failsGate(script, report.failOn) ? ({ tag, type: outcome, message } as const) : undefined;
    return { name: path, ms: durationMs, fault, detail: explainScript(script) };
  });
  for (const problem of report.problems.filter(isError)) {
    cases.push({
      name: 'the run',
      ms: 0,
      fault: { tag: 'error', type: 'error', message: problem.message },
      detail: formatProblem(problem),
    });
  }
  const count = (tag: string): number => cases.filter(({ fault }) => fault?.tag === tag).length;
  const totals = `name="inferno-regression" tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}" time="${seconds(report.durationMs)}"`;
  const lines = [
    `<testsuites ${totals}>`,
    `  <testsuite ${totals}>`,
    ...cases.map(renderCase),
    '  </testsuite>',
    '</testsuites>',
  ];
  return `<?xml version="1.0" encoding="UTF-8"?>\n${lines.join('\n')}\n`;
}
