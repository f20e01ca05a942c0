// One session, diagnosed and held against its baseline.
import type { Allowed } from '../comparer/allow.js';
import { compare, type Comparison } from '../comparer/compare.js';
import { isWorse } from '../comparer/kinds.js';
import { prepare } from '../comparer/prepare.js';
import { proposeExpected } from '../comparer/propose.js';
import { explainComparison } from '../comparer/suggest-rules.js';
import type { ResultsFile } from '../inferno/results-file.js';
import type { SuiteTree } from '../inferno/tree.js';
import type { Result } from '../inferno/types.js';
import { isComparable, type Execution, type SessionResults } from '../orchestrator/execution.js';
import { secretsIn } from '../secrets/learn.js';
import { redactResults } from '../secrets/redact.js';
import { Secrets } from '../secrets/secrets.js';
import { asWarning, OUTAGES, toProblem, warning, type Problem } from '../support/problem.js';
import { withCauses } from './causes.js';
import { configurationCautions, skippedCautions } from './cautions.js';
import { diagnose, wereLost, type Diagnosis } from './diagnosis/diagnose.js';
import type { Policy, SessionStatus } from './outcome.js';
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

/** It is large, so it lives only until its files are written. */
export interface SessionVerdict {
  readonly status: SessionStatus;
  readonly hasExpectedFile: boolean;
  readonly report: SessionReport;
  readonly problems: readonly Problem[];
  readonly expectedPath: string;
  readonly tree: SuiteTree;
  /** Redacted. */
  readonly results?: readonly Result[];
  readonly comparison?: Comparison;
  /** The results as they are compared, for `stabilize`. It is there even when an error rules the comparison out. */
  readonly sample?: { comparison: Comparison; allowed: readonly Allowed[] };
  /** The text of an expected file that the results match, when they may replace the present one. */
  readonly proposal?: string;
}

/** The names of the session's inputs that the user calls secret. */
const secretNames = ({ session }: SessionResults, { secretKeys }: Policy): string[] =>
  secretKeys.map((key) => key.replace(`${session.name}.`, ''));

/** Secrets that share a name are numbered as results show them, which unlike the order of polls is the same each time. */
function secretsFor(held: SessionResults, execution: Execution, policy: Policy): Secrets {
  const others = execution.sessions.flatMap((other) => [...(other.results ?? []), ...(other.replaced ?? [])]);
  return new Secrets(secretsIn([...(held.results ?? []), ...others], secretNames(held, policy)), execution.secrets);
}

function compareSession(held: SessionResults, baseline: Baseline, execution: Execution, policy: Policy) {
  const { session, results = [], replaced } = held;
  const { spec, tree, watcher } = session;
  const stored = baseline.file?.results ?? [];
  const { expected, actual, options, ...rest } = prepare(stored, results, {
    script: execution.script,
    spec,
    fields: policy.fields,
    tree,
    places: { baseUrl: execution.baseUrl, sessions: execution.sessions.map((other) => other.session) },
    replaced,
    saved: execution.saved,
    started: watcher.started.flatMap((id) => tree.byId(id) ?? []),
  });

  const [names, secrets] = [secretNames(held, policy), secretsFor(held, execution, policy)];
  // A draft file holds its text normalized, and that may have changed a part of a secret.
  const known = options.isDraft ? new Secrets(secretsIn(actual, names), secrets) : secrets;
  const comparison = compare(expected, actual, {
    ...options,
    secrets: known,
    expectedSecrets: secretsIn(stored, names),
  });
  return { ...rest, comparison };
}

function vagueSecrets({ vague }: Comparison, { name }: Baseline): Problem[] {
  const hint = 'Delete the file and record it again, so that each has its own placeholder.';
  return vague.map((label) => warning(`<SECRET:${label}> in ${name} stands for any of several secrets`, { hint }));
}

function explain(comparison: Comparison, held: SessionResults, results: readonly Result[], execution: Execution) {
  const { session } = held;
  const lineOf = lineFinder(execution.script, session);
  const sessionIds = execution.sessions.map((other) => other.session.id);
  const { differences, suggestedRules } = explainComparison(comparison, sessionIds, session.tree);
  const placed = differences.map((difference) => ({ ...difference, line: lineOf(difference.id) }));
  return { differences: withCauses(placed, results, session.tree), suggestedRules };
}

function uncompared({ session, results }: SessionResults, baseline: Baseline): SessionVerdict {
  const { spec, tree } = session;
  const report: SessionReport = {
    name: session.name,
    id: session.id,
    url: session.url,
    expectedFile: baseline.name,
    expectedReason: baseline.reason,
    expectsPass: spec.expectsPass || undefined,
    cautions: configurationCautions(session),
    counts: countsOf(results ?? []),
    results: resultList(results ?? [], tree),
    failingTests: failingTests(results ?? [], tree),
    differences: [],
    suggestedRules: [],
  };
  return {
    status: 'ruled-out',
    hasExpectedFile: baseline.exists,
    report,
    problems: [],
    expectedPath: baseline.path,
    tree,
    results,
  };
}

/** The verdict that the comparison alone gives. */
function compared(
  plain: SessionVerdict,
  held: SessionResults,
  baseline: Baseline,
  execution: Execution,
  policy: Policy,
): SessionVerdict {
  const { results = [], tree } = plain;
  const { expectsPass } = held.session.spec;
  const { comparison, allowed, isOverdue, leftOut } = compareSession(held, baseline, execution, policy);
  const report = {
    ...plain.report,
    allowed: allowedTests(allowed, tree),
    messagesLeftOut: leftOut || undefined,
    score: scoreOf(results, tree),
    scoreBefore: baseline.file && scoreOf(baseline.file.results, tree),
  };
  const problems = [...vagueSecrets(comparison, baseline), ...unneededAllowances(allowed)];
  const common = { ...plain, sample: { comparison, allowed }, problems };
  const propose = (): string => proposeExpected(comparison, baseline.file?.layout);

  if (!baseline.file && !expectsPass) {
    const cautions = [...skippedCautions(results, held.session), ...(report.cautions ?? [])];
    return { ...common, status: 'no-baseline', report: { ...report, cautions }, proposal: propose() };
  }
  if (comparison.rows.every(({ same }) => same))
    return { ...common, status: 'matched', comparison, report: { ...report, matched: true } };

  const differing = {
    ...report,
    matched: false,
    isOverdue: isOverdue || undefined,
    ...explain(comparison, held, results, execution),
  };
  return expectsPass || isOverdue
    ? { ...common, status: 'unmet', comparison, report: differing }
    : { ...common, status: 'differs', comparison, report: differing, proposal: propose() };
}

/**
 * An outage rules a comparison out, but for two that tell more than it does: an exact match with a file that was
 * recorded so, and a regression at one endpoint that answers 500. Neither gives a baseline.
 */
function standsDespite(
  { outages, crashedEndpoints }: Diagnosis,
  { status, hasExpectedFile, report }: SessionVerdict,
  policy: Policy,
): boolean {
  if (outages.some(({ cause }) => cause === 'validator')) return false;
  if (status === 'matched') return hasExpectedFile && policy.failOn !== 'regression';
  return outages.length === 1 && crashedEndpoints === 1 && report.differences.some(isWorse);
}

export function judgeSession(
  held: SessionResults,
  baseline: Baseline,
  execution: Execution,
  policy: Policy,
): SessionVerdict {
  // Whatever quotes a result may cut it, and a secret that is cut cannot be found.
  const secrets = secretsFor(held, execution, policy);
  const { results, replaced, refusal } = held;
  const redacted = { ...held, ...redactResults({ results, replaced, refusal }, secrets) };

  const looksAtServer = !policy.keepsRubyVerdicts && !policy.meantToFail && !held.session.spec.serverMayFail;
  const diagnosis = diagnose(redacted, execution.script, {
    server: looksAtServer,
    terminology: !policy.keepsRubyVerdicts,
  });
  const { outages, errors } = diagnosis;
  const outage = OUTAGES.find((cause) => cause === outages[0]?.cause);
  const plain = uncompared(redacted, baseline);
  // With no server, the errors are only its echo.
  const faults = outage === 'server' ? outages : [...outages, ...errors];
  const ruledOut = (...more: Problem[]): SessionVerdict => ({
    ...plain,
    report: { ...plain.report, outage },
    problems: [...faults, ...more],
  });

  if (!results || !isComparable(execution.ending) || wereLost(held)) return ruledOut();
  if (baseline.fault) return ruledOut(baseline.fault);
  try {
    const verdict = compared(plain, held, baseline, execution, policy);
    if (errors.length > 0) return { ...ruledOut(), sample: verdict.sample };
    if (!outage) return verdict;
    if (!standsDespite(diagnosis, verdict, policy)) return ruledOut();
    return {
      ...verdict,
      status: verdict.status === 'matched' ? 'matched' : 'unmet',
      report: { ...verdict.report, outage },
      problems: [...outages.map(asWarning), ...verdict.problems],
      proposal: undefined,
    };
  } catch (thrown) {
    return ruledOut(toProblem(thrown));
  }
}
