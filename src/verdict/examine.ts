import { compare, type Comparison } from '../comparer/compare.js';
import { differencesOf } from '../comparer/differences.js';
import { proposeExpected } from '../comparer/propose.js';
import { rulesAsYaml, suggestRules } from '../comparer/suggest-rules.js';
import type { ResultsFile } from '../inferno/results-file.js';
import type { Session } from '../inferno/session.js';
import type { SuiteTree } from '../inferno/tree.js';
import type { Result } from '../inferno/types.js';
import { isComparable, type Execution, type SessionResults } from '../orchestrator/execution.js';
import type { Fields, Script } from '../script/script.js';
import type { WorkflowInput } from '../script/workflow-inputs.js';
import { secretsIn } from '../secrets/learn.js';
import { redactResults } from '../secrets/redact.js';
import { Secrets } from '../secrets/secrets.js';
import { error, toProblem, warning, type Problem } from '../support/problem.js';
import { ranClean, type Facts, type Standing } from './outcome.js';
import type { SessionReport } from './report.js';
import { countsOf, errorResults, failingTests, lineFinder } from './tests.js';

/** The expected file that applies to a session. */
export interface Baseline {
  /** Absolute, and as reports spell it. */
  readonly path: string;
  readonly name: string;
  /** Why an alternate was chosen. */
  readonly reason?: string;
  readonly exists: boolean;
  readonly file?: ResultsFile;
  /** Why it could not be chosen or read. */
  readonly fault?: Problem;
}

/** A session held against its baseline. It is large, so it lives only until its files are written. */
export interface Evidence extends Standing {
  readonly report: SessionReport;
  readonly problems: readonly Problem[];
  readonly expectedPath: string;
  readonly tree: SuiteTree;
  /** Redacted. */
  readonly results?: readonly Result[];
  readonly comparison?: Comparison;
  /** The text of an expected file that the results match, when they do not match the present one. */
  readonly proposal?: string;
}

/** What the sessions of one attempt are compared under. */
interface Terms {
  readonly script: Script;
  readonly execution: Execution;
  readonly fields: Fields;
  readonly inputs: readonly WorkflowInput[];
  readonly secrets: Secrets;
}

/** Secrets that share a name are numbered as results show them, which unlike the order of polls is the same each time. */
function secretsFor({ session, results }: SessionResults, { execution, inputs, secrets }: Terms) {
  const secretKeys = inputs.filter(({ secret }) => secret).map(({ key }) => key);
  const names = secretKeys.map((key) => key.replace(`${session.name}.`, ''));
  const others = execution.sessions.flatMap((other) => [...(other.results ?? []), ...(other.replaced ?? [])]);
  return { names, secrets: new Secrets(secretsIn([...(results ?? []), ...others], names), secrets) };
}

function vagueSecrets({ vague }: Comparison, { name }: Baseline): Problem[] {
  const hint = 'Delete the file and record it again, so that each has its own placeholder.';
  return vague.map((label) => warning(`<SECRET:${label}> in ${name} stands for any of several secrets`, { hint }));
}

function explain(comparison: Comparison, session: Session, { script, execution }: Terms): Partial<SessionReport> {
  const lineOf = lineFinder(script, session);
  const differences = differencesOf(comparison, session.tree);
  const sessionIds = execution.sessions.map((other) => other.session.id);
  return {
    differences: differences.map((difference) => ({ ...difference, line: lineOf(difference.id) })),
    suggestedRules: rulesAsYaml(suggestRules(comparison, sessionIds)),
  };
}

function examineSession(held: SessionResults, baseline: Baseline, terms: Terms): Evidence {
  const { session, results, replaced = [] } = held;
  const { secrets, names } = secretsFor(held, terms);
  const redacted = results && redactResults(results, secrets);
  const errors = errorResults([...(redacted ?? []), ...redactResults(replaced, secrets)], session, terms.script);
  const report: SessionReport = {
    name: session.name,
    id: session.id,
    url: session.url,
    expectedFile: baseline.name,
    expectedReason: baseline.reason,
    counts: countsOf(results ?? []),
    failingTests: failingTests(redacted ?? [], session.tree),
    differences: [],
    suggestedRules: [],
  };
  const uncompared: Evidence = {
    status: 'ruled-out',
    hasExpectedFile: baseline.exists,
    report,
    problems: errors,
    expectedPath: baseline.path,
    tree: session.tree,
    results: redacted,
  };
  const isCompared = results && errors.length === 0 && isComparable(terms.execution.ending);
  if (!isCompared || wereLost({ session, results })) return uncompared;
  if (baseline.fault) return { ...uncompared, problems: [baseline.fault] };

  try {
    const expected = baseline.file?.results ?? [];
    const fields = { ...terms.fields, ...session.spec.fields };
    const expectedSecrets = secretsIn(expected, names);
    const comparison = compare(expected, results, { fields, rules: terms.script.rules, secrets, expectedSecrets });
    const compared = { ...uncompared, comparison, problems: vagueSecrets(comparison, baseline) };
    const propose = (): string => proposeExpected(comparison, baseline.file?.layout);
    if (!baseline.file) return { ...uncompared, status: 'no-baseline', proposal: propose() };
    if (comparison.rows.every(({ same }) => same))
      return { ...compared, status: 'matched', report: { ...report, matched: true } };
    const explained = { ...report, matched: false, ...explain(comparison, session, terms) };
    return { ...compared, status: 'differs', report: explained, proposal: propose() };
  } catch (thrown) {
    return { ...uncompared, problems: [toProblem(thrown)] };
  }
}

/** Results that Inferno lost are its fault, not a difference. */
const wereLost = ({ session, results }: Pick<SessionResults, 'session' | 'results'>): boolean =>
  results?.length === 0 && session.watcher.state.run !== undefined;

function checkNotEmpty({ ending, sessions }: Execution): Problem[] {
  if (ending !== 'finished') return [];
  const lost = sessions.find(wereLost)?.session;
  if (lost)
    return [error(`Inferno has no results for the session "${lost.name}", though it ran tests`, { cause: 'inferno' })];
  const isEmpty = sessions.every(({ results }) => results?.length === 0);
  return isEmpty ? [error('the script has no results', { hint: 'It ended without running a test.' })] : [];
}

/** Holds each session of an execution against its baseline. */
export function examine(
  terms: Terms,
  baselineOf: (session: SessionResults) => Baseline,
): Omit<Facts, 'sessions'> & { sessions: Evidence[] } {
  const { execution } = terms;
  const sessions = execution.sessions.map((session) => examineSession(session, baselineOf(session), terms));
  const problems = [
    ...execution.problems,
    ...checkNotEmpty(execution),
    ...sessions.flatMap((session) => session.problems),
  ];
  const facts = { ending: execution.ending, problems, sessions };
  return ranClean(facts)
    ? facts
    : { ...facts, sessions: sessions.map((session) => ({ ...session, proposal: undefined })) };
}
