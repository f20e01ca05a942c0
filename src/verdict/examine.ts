import type { Allowed } from '../comparer/allow.js';
import { compare, type Comparison } from '../comparer/compare.js';
import { prepare } from '../comparer/prepare.js';
import { proposeExpected } from '../comparer/propose.js';
import { explainComparison } from '../comparer/suggest-rules.js';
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
import { withCauses } from './causes.js';
import { errorResults } from './errors.js';
import { ranClean, type Facts, type Standing } from './outcome.js';
import type { SessionReport } from './report.js';
import { allowedTests, countsOf, failingTests, lineFinder, resultList, scoreOf, unneededAllowances } from './tests.js';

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
  /** The results as they are compared, for `stabilize`. It is there even when an error rules the comparison out. */
  readonly sample?: { comparison: Comparison; allowed: readonly Allowed[] };
  /** The text of an expected file that the results match, when they do not match the present one. */
  readonly proposal?: string;
}

/** What the sessions of one attempt are compared under. */
interface Terms {
  readonly script: Script;
  readonly execution: Execution;
  readonly fields: Fields;
  readonly baseUrl: string;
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

function explain(
  comparison: Comparison,
  session: Session,
  results: readonly Result[],
  { script, execution }: Terms,
): Partial<SessionReport> {
  const lineOf = lineFinder(script, session);
  const sessionIds = execution.sessions.map((other) => other.session.id);
  const { differences, suggestedRules } = explainComparison(comparison, sessionIds, session.tree);
  const placed = differences.map((difference) => ({ ...difference, line: lineOf(difference.id) }));
  return { differences: withCauses(placed, results, session.tree), suggestedRules };
}

function compareSession(held: SessionResults, baseline: Baseline, terms: Terms) {
  const { session, results = [] } = held;
  const { script, execution, fields, baseUrl } = terms;
  const { secrets, names } = secretsFor(held, terms);
  const stored = baseline.file?.results ?? [];
  const places = { baseUrl, sessions: execution.sessions.map((other) => other.session) };
  const { expected, actual, options, ...rest } = prepare(stored, results, {
    script,
    spec: session.spec,
    fields,
    tree: session.tree,
    places,
  });

  // A draft file holds its text normalized, and that may have changed a part of a secret.
  const known = options.isDraft ? new Secrets(secretsIn(actual, names), secrets) : secrets;
  return {
    ...rest,
    comparison: compare(expected, actual, { ...options, secrets: known, expectedSecrets: secretsIn(stored, names) }),
  };
}

function examineSession(held: SessionResults, baseline: Baseline, terms: Terms): Evidence {
  const { session, results, replaced = [] } = held;
  const { spec, tree } = session;
  const { secrets } = secretsFor(held, terms);
  const redacted = results && redactResults(results, secrets);
  const errors = errorResults([...(redacted ?? []), ...redactResults(replaced, secrets)], session, terms.script);

  const report: SessionReport = {
    name: session.name,
    id: session.id,
    url: session.url,
    expectedFile: baseline.name,
    expectedReason: baseline.reason,
    expectsPass: spec.expectsPass || undefined,
    counts: countsOf(results ?? []),
    results: resultList(results ?? [], tree),
    failingTests: failingTests(redacted ?? [], tree),
    differences: [],
    suggestedRules: [],
  };
  const uncompared: Evidence = {
    status: 'ruled-out',
    hasExpectedFile: baseline.exists,
    report,
    problems: errors,
    expectedPath: baseline.path,
    tree,
    results: redacted,
  };
  if (!redacted || !isComparable(terms.execution.ending) || wereLost(held)) return uncompared;
  if (baseline.fault) return { ...uncompared, problems: [...errors, baseline.fault] };

  try {
    const { comparison, allowed, leftOut } = compareSession(held, baseline, terms);
    const sample = { comparison, allowed };
    if (errors.length > 0) return { ...uncompared, sample };

    const problems = [...vagueSecrets(comparison, baseline), ...unneededAllowances(allowed)];
    const noted = {
      ...report,
      allowed: allowedTests(allowed, tree),
      messagesLeftOut: leftOut || undefined,
      score: scoreOf(redacted, tree),
      scoreBefore: baseline.file && scoreOf(baseline.file.results, tree),
    };
    const compared = { ...uncompared, report: noted, sample, problems };
    const propose = (): string => proposeExpected(comparison, baseline.file?.layout);
    if (!baseline.file && !spec.expectsPass) return { ...compared, status: 'no-baseline', proposal: propose() };
    if (comparison.rows.every(({ same }) => same))
      return { ...compared, comparison, status: 'matched', report: { ...noted, matched: true } };

    const differing = {
      ...compared,
      comparison,
      report: { ...noted, matched: false, ...explain(comparison, session, redacted, terms) },
    };
    return spec.expectsPass
      ? { ...differing, status: 'unmet' }
      : { ...differing, status: 'differs', proposal: propose() };
  } catch (thrown) {
    return { ...uncompared, problems: [...errors, toProblem(thrown)] };
  }
}

/** Results that Inferno lost are its fault, not a difference. */
const wereLost = ({ session, results }: SessionResults): boolean =>
  results?.length === 0 && session.watcher.state.run !== undefined;

function checkNotEmpty({ ending, sessions }: Execution): Problem[] {
  if (ending !== 'finished') return [];
  const lost = sessions.find(wereLost)?.session;
  if (lost)
    return [error(`Inferno has no results for the session "${lost.name}", though it ran tests`, { cause: 'inferno' })];
  const unproved = sessions.find(
    ({ session, results }) => session.spec.expectsPass && !results?.some((result) => result.test_id),
  );
  if (unproved) return [error(`the session "${unproved.session.name}" has no results, and expect: pass needs some`)];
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
