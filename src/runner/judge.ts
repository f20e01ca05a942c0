import { existsSync } from 'node:fs';
import { chooseExpectedFile } from '../comparer/alternates.js';
import { compare, type Comparison } from '../comparer/compare.js';
import { differencesOf, type Difference } from '../comparer/differences.js';
import { learnSecrets, proposeExpected, readResults, redactResults } from '../comparer/results-file.js';
import { rulesAsYaml, suggestRules } from '../comparer/suggest-rules.js';
import { ancestors, type SuiteTree } from '../inferno/tree.js';
import { runnableIdOf, type Result } from '../inferno/types.js';
import type { Context } from '../orchestrator/context.js';
import type { Execution, Snapshot } from '../orchestrator/execute.js';
import type { Session } from '../orchestrator/session.js';
import type { Fields, Script } from '../script/script.js';
import { error, isError, toProblem, type Problem } from '../support/problem.js';
import { Secrets } from '../support/secrets.js';
import { clip, groupBy } from '../support/values.js';
import type { FailingTest, Outcome, SessionReport } from './report.js';

/** What backs a session's report. It is large, so it lives only until its files are written. */
export interface Evidence {
  report: SessionReport;
  expectedPath: string;
  tree: SuiteTree;
  /** Redacted. */
  results?: Result[];
  /** It failed in a way that rules out a comparison. */
  skipped: boolean;
  comparison?: Comparison;
  /** The text of an expected file that the results match, when they do not match the present one. */
  proposal?: string;
}

export interface Case {
  script: Script;
  execution: Execution;
  context: Context;
  fields: Fields;
  secrets: Secrets;
}

const MOST_REQUESTS = 50;
const MOST_ERRORS = 20;

function failingTests(results: Result[], { tree }: Session): FailingTest[] {
  return results
    .filter(({ test_id: test, result }) => test && result !== 'pass' && result !== 'omit')
    .map(({ result, result_message: message, requests, ...ref }) => {
      const id = runnableIdOf(ref);
      const shown = (requests ?? []).slice(0, MOST_REQUESTS);
      return {
        id,
        shortId: tree.byId(id)?.shortId ?? '',
        title: tree.byId(id)?.title ?? id,
        result,
        message: message ? clip(message, 2000) : undefined,
        requests: shown.map(({ direction, verb, url, status }) =>
          clip([direction, verb?.toUpperCase(), status, url].join(' '), 1000),
        ),
        requestCount: requests?.length ?? 0,
      };
    });
}

/** Gives the line of the step that ran a runnable. */
function lineFinder({ steps }: Script, { name, tree }: Session): (id: string) => number | undefined {
  const lines = new Map<string | undefined, number | undefined>();
  for (const { action } of steps) {
    if (action.kind !== 'start_run' || (action.session?.text ?? name) !== name) continue;
    lines.set(tree.matching(action.runnable.text)[0]?.id, action.runnable.at.line);
  }
  return (id) => {
    const runnable = tree.byId(id);
    return (runnable ? [runnable, ...ancestors(runnable)] : []).map((member) => lines.get(member.id)).find(Boolean);
  };
}

function errorResults(results: Result[], session: Session, script: Script): Problem[] {
  const errors = results.filter(({ result }) => result === 'error');
  const own = errors.filter((result) => result.test_id ?? result.result_message);
  const lineOf = errors.length > 0 ? lineFinder(script, session) : undefined;
  return (own.length > 0 ? own : errors).slice(0, MOST_ERRORS).map((result) => {
    const id = runnableIdOf(result);
    return error(`${session.label(id)} ended in an error: ${clip(result.result_message ?? 'no message', 2000)}`, {
      line: lineOf?.(id),
    });
  });
}

function compareSession(evidence: Evidence, session: Session, actual: Result[], trial: Case): void {
  const { report, expectedPath } = evidence;
  const { script, context, execution } = trial;
  const expected = existsSync(context.workspace.confine(expectedPath))
    ? readResults(expectedPath, report.expectedFile)
    : undefined;
  const secrets = new Secrets(trial.secrets);
  const secretNames = context.inputs
    .filter(({ secret }) => secret)
    .map(({ key }) => key.replace(`${session.name}.`, ''));
  learnSecrets(secrets, expected?.results ?? [], secretNames);
  const comparison = compare(expected?.results ?? [], actual, {
    fields: { ...trial.fields, ...session.spec.fields },
    rules: script.rules,
    secrets,
  });

  if (expected) {
    evidence.comparison = comparison;
    report.matched = comparison.rows.every(({ same }) => same);
    if (report.matched) return;
    const lineOf = lineFinder(script, session);
    report.differences = differencesOf(comparison, session.tree).map((difference): Difference => ({
      ...difference,
      line: lineOf(difference.id),
    }));
    report.suggestedRules = rulesAsYaml(
      suggestRules(
        comparison,
        execution.snapshots.map((snapshot) => snapshot.session.id),
      ),
    );
  }
  evidence.proposal = proposeExpected(comparison, expected?.layout);
}

function examine({ session, results, data }: Snapshot, trial: Case, problems: Problem[]): Evidence {
  const { script, execution, context, secrets } = trial;
  const redacted = results && redactResults(results, secrets);
  const tests = groupBy(results?.filter((result) => result.test_id) ?? [], ({ result }) => result);
  const evidence: Evidence = {
    expectedPath: session.spec.expectedFile.text,
    tree: session.tree,
    results: redacted,
    skipped: true,
    report: {
      name: session.name,
      id: session.id,
      url: session.url,
      expectedFile: context.workspace.name(session.spec.expectedFile.text),
      counts: Object.fromEntries([...tests].map(([status, alike]) => [status, alike.length])),
      failingTests: failingTests(redacted ?? [], session),
      differences: [],
      suggestedRules: [],
    },
  };
  const errors = errorResults(redacted ?? [], session, script);
  problems.push(...errors);
  if (!results || errors.length > 0 || (execution.ending !== 'finished' && execution.ending !== 'broke-off'))
    return evidence;

  // Results that Inferno lost are its fault, not a difference.
  if (results.length === 0 && session.watcher.state.run) return evidence;

  evidence.skipped = false;
  try {
    const { configurationMessages } = session;
    const { path, reason } = chooseExpectedFile(session.spec, {
      baseUrl: `${context.inferno.url}/`,
      configurationMessages,
      data,
    });
    evidence.expectedPath = path;
    Object.assign(evidence.report, { expectedFile: context.workspace.name(path), expectedReason: reason });
    compareSession(evidence, session, results, trial);
  } catch (thrown) {
    problems.push(toProblem(thrown));
  }
  return evidence;
}

function checkNotEmpty({ ending, snapshots }: Execution): Problem[] {
  const empty = snapshots.filter(({ results }) => results?.length === 0);
  if (ending !== 'finished' || empty.length === 0) return [];
  const lost = empty.find(({ session }) => session.watcher.state.run);
  if (lost)
    return [
      error(`Inferno has no results for the session "${lost.session.name}", though it ran tests`, { cause: 'inferno' }),
    ];
  return empty.length < snapshots.length
    ? []
    : [error('the script has no results', { hint: 'It ended without running a test.' })];
}

export function judge(trial: Case): { outcome: Outcome; problems: Problem[]; evidence: Evidence[] } {
  const { ending, snapshots } = trial.execution;
  const problems = [...trial.execution.problems, ...checkNotEmpty(trial.execution)];
  const evidence = snapshots.map((snapshot) => examine(snapshot, trial, problems));

  if (ending !== 'finished' || problems.some(isError)) {
    // Results of a run that went wrong are never offered as a baseline.
    for (const item of evidence) item.proposal = undefined;
    const outcome = ending === 'invalid' || ending === 'timeout' || ending === 'cancelled' ? ending : 'error';
    return { outcome, problems, evidence };
  }
  const verdicts = evidence.map(({ report }) => report.matched);
  return {
    outcome: verdicts.includes(false) ? 'mismatch' : verdicts.includes(undefined) ? 'no-baseline' : 'passed',
    problems,
    evidence,
  };
}
