// One session compared with its baseline, whatever its diagnosis.
import { Allowances, type Allowed } from '../comparer/allow.js';
import type { ConditionValues } from '../comparer/alternates.js';
import { compare, type Comparison } from '../comparer/compare.js';
import { prepare } from '../comparer/prepare.js';
import { digestOfResults, proposeExpected } from '../comparer/propose.js';
import { explainComparison } from '../comparer/suggest-rules.js';
import { marked, testedWith, testedWithIn, toolChange } from '../comparer/tested-with.js';
import type { Cause } from '../diagnosis/causes/causes.js';
import type { Evidence } from '../diagnosis/evidence/evidence.js';
import { isAboutEarlierRun, withFindings, type WholeRequests } from '../diagnosis/findings.js';
import type { Answers } from '../diagnosis/follow-ups/inquire.js';
import { secretsIn } from '../inferno/learn-secrets.js';
import type { ResultsFile } from '../inferno/results-file.js';
import { namesOf, type Runnable, type SuiteTree } from '../inferno/tree.js';
import { recordsFindings, runnableIdOf, type Result, type StoredResult } from '../inferno/types.js';
import type { Execution, SessionResults } from '../orchestrator/execution.js';
import type { Script } from '../script/script.js';
import { groupBy } from '../support/lists.js';
import { Failure, warning, type Problem } from '../support/problem.js';
import type { Redacted } from '../support/secrets/redact.js';
import { Secrets } from '../support/secrets/secrets.js';
import { listed } from '../support/text.js';
import { configurationCautions, skippedCautions, upgradeCautions } from './cautions.js';
import { stopOf, withCauses } from './difference-causes.js';
import { secretNames, secretsFor, type ExaminedSession } from './examined.js';
import type { Policy, SessionStatus } from './outcome.js';
import type { SessionReport } from './report.js';
import { partialRunsOfGroups } from './runs-alone.js';
import {
  allowedTests,
  chosenTests,
  countLostPasses,
  countsOf,
  failingTests,
  lineFinder,
  resultList,
  scoreOf,
  unneededAllowances,
} from './tests.js';
import { rankCauses } from './to-fix.js';

/** The expected file that applies to a session. */
export interface Baseline {
  /** Absolute, and as reports name it. */
  readonly path: string;
  readonly name: string;
  /** Why an alternate was chosen. */
  readonly reason?: string;
  readonly exists: boolean;
  readonly file?: ResultsFile;
  /** What it was chosen by. */
  readonly conditionValues: ConditionValues;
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
  /** What chooses among alternate expected files. */
  readonly conditionValues: ConditionValues;
  readonly tree: SuiteTree;
  readonly results?: Redacted<readonly Result[]>;
  /** As Inferno has them, so not redacted. */
  readonly requests: WholeRequests;
  readonly comparison?: Comparison;
  /** Those in the expected file. */
  readonly stored?: readonly StoredResult[];

  readonly evidence: Evidence;
  readonly answers: Answers;
  readonly causes?: readonly Cause[];
  /** The results as they are compared, for `stabilize`. It is there even when an error rules the comparison out. */
  readonly sample?: { comparison: Comparison; allowed: readonly Allowed[] };
  /** The text of an expected file that the results match, when they may replace the present one. */
  readonly proposal?: string;
}

function compareSession(sessionResults: SessionResults, baseline: Baseline, execution: Execution, policy: Policy) {
  const { session, replaced = [], requests, selection } = sessionResults;
  const { spec, tree, watcher } = session;
  const stored = baseline.file?.results ?? [];
  const latest = sessionResults.results ?? [];
  const excused = new Allowances(spec.allowances, stored, tree).excused(replaced);
  const results = policy.keepsRubyVerdicts
    ? latest
    : withFindings(latest, selection ? [] : replaced, excused, requests);
  const { expected, actual, options, ...rest } = prepare(stored, results, {
    hasFindings: !policy.keepsRubyVerdicts,
    script: execution.script,
    spec,
    fields: policy.fields,
    tree,
    places: { baseUrl: execution.baseUrl, sessions: execution.sessions.map((other) => other.session) },
    replaced,
    saved: execution.saved,
    started: selection ?? watcher.started.flatMap((id) => tree.byId(id) ?? []),
  });

  const [names, secrets] = [secretNames(sessionResults, policy), secretsFor(sessionResults, execution, policy)];
  // A draft file holds its text normalized, and that may have changed a part of a secret.
  const known = options.isDraft ? new Secrets(secretsIn(actual, names), secrets) : secrets;
  const comparison = compare(expected, actual, {
    ...options,
    isExact: policy.keepsRubyVerdicts,
    tools: toolChange(testedWithIn(stored), testedWith(policy.versions, session.suiteVersion)),
    secrets: known,
    expectedSecrets: secretsIn(stored, names),
  });
  return { ...rest, comparison };
}

function vagueSecrets({ vague }: Comparison, { name }: Baseline): Problem[] {
  const hint = 'Delete the file and record it again, so that each has its own placeholder.';
  return vague.map((label) => warning(`<SECRET:${label}> in ${name} stands for any of several secrets`, { hint }));
}

/** A file that records no findings cannot say which are known, and `expect: pass` has no file. */
function uncomparedFindings({ rows, options }: Comparison, { file, name }: Baseline, tree: SuiteTree): Problem[] {
  const found = rows.flatMap(({ id, actual }) => (actual?.findings ?? []).map((finding) => ({ id, finding })));
  if (found.length === 0 || options.fields.findings) return [];
  const canRecord = file && !options.isDraft;
  const hint = canRecord
    ? `${name} records no findings, so this fails no check. To record them, run with --update-expected.`
    : undefined;
  return [...groupBy(found, ({ finding }) => finding)].map(([finding, tests]) =>
    warning(`in ${listed(tests.map(({ id }) => namesOf(id, tree).shortId || id))}: ${finding}`, { hint }),
  );
}

function explain(
  comparison: Comparison,
  sessionResults: SessionResults,
  causes: readonly Cause[],
  execution: Execution,
) {
  const { session } = sessionResults;
  const lineOf = lineFinder(execution.script, session);
  const sessionIds = execution.sessions.map((other) => other.session.id);
  const { differences, suggestedRules } = explainComparison(comparison, sessionIds, session.tree);
  const placed = differences.map((difference) => ({ ...difference, line: lineOf(difference.id) }));
  return { differences: withCauses(placed, causes, session.tree, stopOf(execution)), suggestedRules };
}

export function uncompared(examined: ExaminedSession, baseline: Baseline, script: Script): SessionVerdict {
  const { session, chosen, requests, redacted: results, evidence, answers, followUpRequests } = examined;
  const { spec, tree } = session;
  const report: SessionReport = {
    name: session.name,
    id: session.id,
    url: session.url,
    expectedFile: baseline.name,
    expectedReason: baseline.reason,
    expectsPass: spec.expectsPass || undefined,
    cautions: configurationCautions(session),
    followUpRequests: followUpRequests || undefined,
    counts: countsOf(results ?? []),
    results: resultList(results ?? [], tree, partialRunsOfGroups(evidence, tree, script)),
    failingTests: failingTests(results ?? [], tree),
    chosen: chosen && chosenTests(chosen, results ?? [], baseline.file?.results ?? []),
    differences: [],
    suggestedRules: [],
  };
  return {
    status: 'ruled-out',
    hasExpectedFile: baseline.exists,
    report,
    problems: [],
    expectedPath: baseline.path,
    conditionValues: baseline.conditionValues,
    tree,
    results,
    requests,
    evidence,
    answers,
  };
}

/** The verdict that the comparison alone gives. */
export function compared(
  plain: SessionVerdict,
  sessionResults: SessionResults,
  baseline: Baseline,
  execution: Execution,
  policy: Policy,
): SessionVerdict {
  const { results = [], causes = [], tree } = plain;
  const { expectsPass } = sessionResults.session.spec;
  const { comparison, allowed, isOverdue, leftOut } = compareSession(sessionResults, baseline, execution, policy);

  const upgrades = (baseline.file && comparison.options.tools?.upgrades) ?? [];
  const report = {
    ...plain.report,
    allowed: allowedTests(allowed, tree),
    messagesLeftOut: leftOut || undefined,
    score: scoreOf(results, tree),
    scoreBefore: baseline.file && scoreOf(baseline.file.results, tree),
    lostPasses: countLostPasses(baseline.file?.results ?? [], results, tree) || undefined,
    toFix: sessionResults.selection || policy.isKitRepository ? undefined : rankCauses(causes),
  };
  const made = testedWith(policy.versions, sessionResults.session.suiteVersion);
  const unrecorded = (baseline.file ?? expectsPass) ? uncomparedFindings(comparison, baseline, tree) : [];
  const problems = [...vagueSecrets(comparison, baseline), ...unneededAllowances(allowed), ...unrecorded];
  const common = { ...plain, sample: { comparison, allowed }, problems };
  const proposing = (own: SessionReport) => ({
    report: { ...own, expectedDigest: digestOfResults(plain.stored) },
    proposal: proposeExpected(comparison, baseline.file?.layout, made, !policy.keepsRubyVerdicts),
  });

  if (!baseline.file && !expectsPass) {
    const cautions = [
      ...(policy.isKitRepository ? [] : skippedCautions(causes, results, sessionResults.session)),
      ...(report.cautions ?? []),
    ];
    return { ...common, status: 'no-baseline', ...proposing({ ...report, cautions }) };
  }
  if (comparison.rows.every(({ same }) => same)) {
    const matching = { ...report, matched: true };
    const proposal = unrecorded.length > 0 && !expectsPass ? proposing(matching).proposal : undefined;
    return { ...common, status: 'matched', comparison, report: matching, proposal };
  }

  const differing = {
    ...report,
    matched: false,
    isOverdue: isOverdue || undefined,
    upgrades: upgrades.length > 0 ? upgrades : undefined,
    cautions: [...upgradeCautions(upgrades), ...(report.cautions ?? [])],
    ...explain(comparison, sessionResults, causes, execution),
  };
  return expectsPass || isOverdue
    ? { ...common, status: 'unmet', comparison, report: differing }
    : { ...common, status: 'differs', comparison, ...proposing(differing) };
}

const within = <T extends readonly StoredResult[]>(
  results: T,
  selection: readonly Runnable[],
  { lineage }: SuiteTree,
): T =>
  results.filter((result) =>
    selection.some(({ id }) => lineage.isUnder(runnableIdOf(result), id)),
  ) as readonly StoredResult[] as T;

/** The same for a partial run, which compares only what it was for, and proposes nothing. */
export function comparedPartially(
  plain: SessionVerdict,
  sessionResults: SessionResults,
  baseline: Baseline,
  execution: Execution,
  policy: Policy,
): SessionVerdict {
  const { selection = [] } = sessionResults;
  if (selection.length === 0) return { ...plain, status: 'matched' };
  if (!baseline.file && !sessionResults.session.spec.expectsPass)
    throw new Failure(`a partial run has nothing to compare with, since ${baseline.name} does not exist`, {
      hint: 'Run the whole script first.',
    });

  const { tree } = plain;
  const results = plain.results && within(plain.results, selection, tree);
  const stored = baseline.file?.results ?? [];
  // A partial run leaves earlier runs out, so it cannot have their findings.
  const comparable = within(stored, selection, tree).map(({ findings = [], ...result }) => ({
    ...result,
    findings: recordsFindings(stored) ? findings.filter((finding) => !isAboutEarlierRun(finding)) : undefined,
  }));
  const storedInSelection = marked(comparable, testedWithIn(stored));
  const verdict = compared(
    { ...plain, results },
    { ...sessionResults, results: within(sessionResults.results ?? [], selection, tree) },
    { ...baseline, file: baseline.file && { ...baseline.file, results: storedInSelection } },
    execution,
    policy,
  );
  return { ...verdict, problems: [], proposal: undefined };
}
