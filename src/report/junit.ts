import { unfolded } from '../comparer/change-groups.js';
import { isWorse } from '../comparer/kinds.js';
import { formatProblem, isError } from '../support/problem.js';
import { differenceFailsGate, failsGate } from '../verdict/conclusion.js';
import type { FailOn, Report, ScriptReport, SessionReport } from '../verdict/report.js';
import { changeLabel, nameOf, statusChange } from './change-words.js';
import { differenceCounts } from './counts.js';
import { renderSuites, type TestCase, type TestSuite } from './junit-xml.js';
import { explainScript } from './plain-text.js';

function scriptCase(script: ScriptReport, failOn: FailOn): TestCase {
  const { path, outcome, durationMs, problems } = script;
  const tag = outcome === 'mismatch' || outcome === 'no-baseline' ? 'failure' : 'error';
  const message = problems.find(isError)?.message ?? differenceCounts(script);
  const fault = failsGate(script, failOn) ? ({ tag, type: outcome, message } as const) : undefined;
  return { name: path, ms: durationMs, fault, detail: explainScript(script) };
}

const runCases = ({ problems }: Report): TestCase[] =>
  problems.filter(isError).map((problem) => ({
    name: 'the run',
    ms: 0,
    fault: { tag: 'error', type: 'error', message: problem.message },
    detail: formatProblem(problem),
  }));

/** A test case for each script, which fails when the script fails the run. */
export function renderJunit(report: Report): string {
  const cases = [...report.scripts.map((script) => scriptCase(script, report.failOn)), ...runCases(report)];
  return renderSuites([{ name: 'inferno-regression', ms: report.durationMs, cases }], report.durationMs);
}

function testCases(session: SessionReport, failOn: FailOn): TestCase[] {
  const differences = new Map(unfolded(session).map((difference) => [difference.id, difference]));
  const messages = new Map(session.failingTests.map(({ id, message }) => [id, message]));
  const listed = (session.results ?? []).filter(({ id, isGroup }) => !isGroup || differences.has(id));
  const missing = [...differences.values()].filter(({ actual }) => actual === undefined);

  return [...listed, ...missing.map((difference) => ({ ...difference, result: 'missing' }))].map((test): TestCase => {
    const { id, result } = test;
    const difference = differences.get(id);
    const changes = difference?.changes.map(
      (change) => `${changeLabel(change)}: ${change.actual ?? change.expected ?? ''}`,
    );
    const plain = {
      name: nameOf(test),
      classname: session.name,
      ms: 0,
      detail: changes?.join('\n') ?? messages.get(id) ?? '',
    };
    if (difference && differenceFailsGate(difference, failOn))
      return {
        ...plain,
        fault: { tag: 'failure', type: difference.kind, message: statusChange(difference) || difference.kind },
      };
    if (difference && isWorse(difference)) {
      const message = `${difference.kind}, not enforced: ${statusChange(difference) || result}`;
      return { ...plain, fault: { tag: 'skipped', type: difference.kind, message } };
    }
    const message = result === 'fail' && session.matched !== undefined ? 'a known failure' : result;
    return result === 'pass' ? plain : { ...plain, fault: { tag: 'skipped', type: result, message } };
  });
}

/** A test case for each test. It fails when it fails the run, and is skipped when it does not pass but is let stand. */
export function renderJunitTests(report: Report): string {
  const suites = report.scripts.map((script): TestSuite => {
    const failOn = failsGate(script, report.failOn) ? report.failOn : 'never';
    const cases = script.sessions.flatMap((session) => testCases(session, failOn));
    const own = scriptCase(script, report.failOn);
    const isUntold = own.fault && (own.fault.tag === 'error' || !cases.some(({ fault }) => fault?.tag === 'failure'));
    return { name: script.path, ms: script.durationMs, cases: isUntold ? [own, ...cases] : cases };
  });
  const ofRun = runCases(report);
  return renderSuites(
    ofRun.length > 0 ? [...suites, { name: 'the run', ms: 0, cases: ofRun }] : suites,
    report.durationMs,
  );
}
