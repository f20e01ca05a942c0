import { join, resolve } from 'node:path';
import { secretsOf } from '../inferno/learn-secrets.js';
import type { RunnerTools } from '../launcher/kit/runner-tools.js';
import { InfernoProvider } from '../launcher/provider.js';
import { NotSelected } from '../orchestrator/endings.js';
import { unusedInputs } from '../orchestrator/preflight/actions.js';
import { unusedExpectedFiles } from '../orchestrator/preflight/unused-expected.js';
import { ScriptLog } from '../orchestrator/script-log.js';
import { ReportFolder } from '../report/folder/report-folder.js';
import { store } from '../report/folder/store-script.js';
import { explainScript } from '../report/plain-text.js';
import type { ParsedScript } from '../script/parse-script.js';
import { error, toProblem, type Problem } from '../support/problem.js';
import { Secrets } from '../support/secrets/secrets.js';
import { now } from '../support/time.js';
import type { Workspace } from '../support/workspace.js';
import { conclude } from '../verdict/conclusion.js';
import { reportBase, reportProblems } from '../verdict/redaction.js';
import type { Report, ScriptReport } from '../verdict/report.js';
import { withoutSessions, type Verdict } from '../verdict/verdict.js';
import type { BaseBranch } from './base-branch/base-branch.js';
import { BaseReview } from './base-branch/base-review.js';
import { checkScript } from './check-script.js';
import { coverageOfJob } from './coverage.js';
import { discover, isMatchedBy } from './discover.js';
import { openJob, type Job } from './job.js';
import { rerunFlags } from './rerun-flags.js';
import { runScript } from './run-script.js';
import { schedule } from './schedule.js';
import { showScript, type Screen } from './screen.js';
import { selectionOf, unmetChoices, type Chosen } from './selection.js';
import type { Settings } from './settings.js';
import { costsIn, readSource, type Plan, type ScriptFile } from './shard.js';
import { concurrencyOf, conflictOf, describeConcurrency, workersFor } from './side-by-side.js';
import { stabilize } from './stabilize.js';

/** What to do with each script. */
export type Task = 'run' | 'check' | { readonly stabilizeRuns: number };

/** What the action or the CLI gives a job, besides the user's settings. */
export interface JobOptions {
  readonly workspace: Workspace;

  readonly screen: Screen;
  readonly signal: AbortSignal;
  readonly reportDir?: string;
  readonly nameSuffix?: string;
  readonly tools?: RunnerTools;
  /** The scripts, where the caller has found them itself. */
  readonly plan?: Plan;
  /** Makes it a partial run. */
  readonly chosen?: Chosen;
  /** The branch to compare the baselines with, for the repository that holds this path. */
  readonly baseOf?: (path: string) => BaseBranch | undefined;
  /** The workspace does not outlast the job, as on a runner. */
  readonly isTemporary?: boolean;
}

/** It lists the changes while the scripts run. */
function openReview(
  { paths }: Plan,
  settings: Settings,
  { workspace, signal, baseOf }: JobOptions,
): BaseReview | undefined {
  const { patterns, workingDirectory, fields } = settings;
  const base = baseOf?.(workspace.name(paths[0] ?? join(workingDirectory, 'script.yaml')));
  if (!base) return undefined;
  const isScript = (path: string): boolean => isMatchedBy(patterns, workingDirectory, resolve(workspace.root, path));

  return new BaseReview(base, { workspace, fields, isScript, signal });
}

async function perform(task: Task, source: ParsedScript, job: Job, log: ScriptLog): Promise<Verdict> {
  if (task === 'run') {
    const verdict = await runScript(source, job, log);
    return job.review && source.script ? job.review.reviewScript(verdict, source.script) : verdict;
  }
  if (task === 'check') return checkScript(source, job, log);
  return stabilize(task.stabilizeRuns, source, job, log);
}

/** Whatever goes wrong with one script, the others go on. One that a partial run has no use for has no verdict. */
async function settle(work: () => Promise<Verdict>, cancel: AbortSignal): Promise<Verdict | undefined> {
  const isCancelled = (): boolean => cancel.aborted;
  if (isCancelled()) return withoutSessions('cancelled', []);
  const verdict = await work().catch((thrown: unknown) =>
    thrown instanceof NotSelected ? undefined : withoutSessions('failed', [toProblem(thrown)]),
  );
  const neverBegan = isCancelled() && verdict?.outcome === 'error' && verdict.sessions.length === 0;
  return neverBegan ? withoutSessions('cancelled', []) : verdict;
}

/** Does the task for one script, stores its files and shows how it went. */
async function handleScript(
  task: Task,
  source: ScriptFile,
  job: Job,
  { workspace, screen, signal, nameSuffix }: JobOptions,
  folder: ReportFolder | undefined,
): Promise<{ report?: ScriptReport; secrets: Secrets }> {
  const { inputs, onlyDifferentMessages, givenFlags, keepsRubyVerdicts } = job.settings;
  const runs = task !== 'check';
  const shown = showScript(screen, source.path, runs && job.concurrency === 1);
  const log = new ScriptLog(source.path, shown.print, secretsOf(inputs));
  const verdict = await settle(() => perform(task, source, job, log), signal);
  log.release();
  if (!verdict) {
    shown.finish(log.toString(), `passed over: ${source.path} runs none of the chosen tests`);
    return { secrets: log.secrets };
  }

  const storing = {
    workspace,
    folder: runs ? folder : undefined,
    onlyDifferentMessages,
    nameSuffix,
    keepsOlderFiles: keepsRubyVerdicts,
  };
  const { report, ending } = store(verdict, log, storing);
  if (runs) shown.finish(log.toString(), ending);
  else if (report.problems.length > 0) screen.print(explainScript(report));
  const only = job.context.selection?.idsFor(source.path);
  const hasCommands = report.outcome === 'mismatch' || report.sessions.some(({ toFix }) => toFix?.length);
  const flags = hasCommands ? rerunFlags(givenFlags, inputs, log.secrets, workspace) : undefined;
  return { report: { ...report, digest: source.script?.digest, only, flags }, secrets: log.secrets };
}

function problemsOfJob(task: Task, plan: Plan, { provider, context }: Job, cancel: AbortSignal): Problem[] {
  return [
    ...plan.problems,
    ...provider.problems,
    ...(cancel.aborted ? [error('the run was cancelled')] : []),
    ...(provider.versions && !context.signal.aborted && !context.selection ? unusedInputs(context) : []),
    ...(task === 'check' ? unusedExpectedFiles(plan.paths, context.workspace) : []),
  ];
}

interface Done {
  report: Report;
  folder?: ReportFolder;
  /** For the files that the caller adds to the folder. */
  secrets: Secrets;
}

export function runJob(
  task: Task,
  settings: Settings,
  options: JobOptions & { reportDir: string },
): Promise<Required<Done>>;
export function runJob(task: Task, settings: Settings, options: JobOptions): Promise<Done>;
export async function runJob(task: Task, settings: Settings, options: JobOptions): Promise<Done> {
  const started = now();
  const { workspace, signal, reportDir, tools, chosen, isTemporary } = options;

  // 1. Find the scripts, before the report folder is cleared: the shards' timings may lie there.
  const plan = options.plan ?? (await discover(settings, workspace));
  const folder = reportDir === undefined ? undefined : new ReportFolder(reportDir, chosen !== undefined);

  // 2. Read each, and check it alone.
  const selection = chosen && selectionOf(chosen);
  const scripts = plan.paths
    .filter((path) => selection?.idsFor(workspace.name(path)).length !== 0)
    .map((path) => readSource(path, workspace));

  // 3. Prepare Inferno, which the first script that needs it starts.
  const [running, concurrency] = [task === 'check' ? [] : scripts, concurrencyOf(scripts, settings)];
  const provider = new InfernoProvider(settings, running, tools, workersFor(running, concurrency, settings));
  const review = task === 'run' ? openReview(plan, settings, options) : undefined;
  const job = { ...openJob(settings, provider, { workspace, signal, selection, isTemporary }), review, concurrency };

  // 4. Run, judge and store each.
  const handleAll = async () => {
    const rules = {
      limit: concurrency,
      conflict: (a: ScriptFile, b: ScriptFile) => conflictOf(a, b, settings),
      costOf: costsIn(plan),
      onHeldBack: (source: ScriptFile, by: ScriptFile, why: string): void => {
        options.screen.print(`${source.path} waits for ${by.path}: ${why}`);
      },
    };
    if (settings.concurrency === 'auto') options.screen.print(describeConcurrency(scripts, concurrency));
    const handled = await schedule(scripts, rules, (source) => handleScript(task, source, job, options, folder));
    const wantsCoverage =
      task === 'run' && job.context.isKitRepository && provider.versions && !chosen && !settings.keepsRubyVerdicts;
    return { handled, coverage: wantsCoverage ? await coverageOfJob(job) : undefined };
  };

  // 5. Stop what was started, and keep its logs.
  const { handled, coverage } = await handleAll().finally(() =>
    Promise.all([provider.stop(signal.aborted), job.context.perRun.end()]),
  );
  const secrets = new Secrets(secretsOf(settings.inputs), ...handled.map((script) => script.secrets));
  for (const [name, log] of provider.launcher?.logs ?? [])
    folder?.addLog(`${name}.log`, `${log.toString()}\n`, secrets);

  // 6. Conclude.
  const reports = handled.flatMap((script) => script.report ?? []);
  const unmet = chosen && selection ? unmetChoices(chosen, selection, reports) : [];
  const report = conclude({
    mode: task === 'check' ? 'check' : 'run',
    failOn: settings.failOn,
    ofKit: job.context.isKitRepository || undefined,
    coverage,
    partial: chosen && true,
    durationMs: Math.round(now() - started),
    inferno: provider.versions && { url: job.context.inferno.url, ...provider.versions },
    shard: plan.shard,
    base: review && reportBase(await review.conclude(), secrets),
    problems: reportProblems([...problemsOfJob(task, plan, job, signal), ...unmet], secrets),
    scripts: reports,
  });
  return { report, folder, secrets };
}
