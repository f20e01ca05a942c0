import { setMaxListeners } from 'node:events';
import { loadScript, type Loaded } from '../check/load.js';
import { unusedInputs } from '../check/suites.js';
import { unusedExpectedFiles } from '../check/unused-expected.js';
import { Inferno } from '../inferno/client.js';
import type { Host } from '../kit/host.js';
import type { Context } from '../orchestrator/context.js';
import { ScriptLog } from '../orchestrator/script-log.js';
import { explainScript } from '../report/plain-text.js';
import { secretsOf } from '../secrets/learn.js';
import type { Secrets } from '../secrets/secrets.js';
import { delayed } from '../support/cancellation.js';
import { Holdings } from '../support/holdings.js';
import { error, toProblem } from '../support/problem.js';
import { now } from '../support/time.js';
import type { Workspace } from '../support/workspace.js';
import { conclude } from '../verdict/gate.js';
import { reportProblems } from '../verdict/redaction.js';
import type { Report, ScriptReport } from '../verdict/report.js';
import { withoutSessions, type Verdict } from '../verdict/verdict.js';
import { BaselineWriter } from './baselines.js';
import { discover, type Glob, type Plan } from './discover.js';
import type { ReportFolder } from './folder.js';
import type { Job } from './job.js';
import { checkScript, runScript } from './run-script.js';
import { mayCrossWaits, schedule } from './schedule.js';
import { showScript, type Screen } from './screen.js';
import { Server } from './server.js';
import type { Settings } from './settings.js';
import { store, type Shelf } from './store.js';

/** What the action or the CLI gives a run. */
export interface Edge {
  readonly workspace: Workspace;
  readonly glob: Glob;
  readonly screen: Screen;
  readonly signal: AbortSignal;
  readonly reportDir?: string;
  readonly nameSuffix?: string;
  readonly host?: Host;
  /** The scripts, where the edge has found them itself. */
  readonly plan?: Plan;
  /** What to do with each script, in place of running it once. */
  readonly handle?: typeof runScript;
}

/** Only a run with a report loads the code that renders one. */
async function openFolder(path: string): Promise<ReportFolder> {
  const { ReportFolder } = await import('./folder.js');
  return new ReportFolder(path);
}

function openJob(settings: Settings, edge: Edge, toRun: readonly Loaded[]): Job {
  const { workspace } = edge;
  const server = new Server(settings, toRun, edge.host);
  const signal = AbortSignal.any([edge.signal, server.died.signal]);
  const lateSignal = delayed(signal, 1000);
  setMaxListeners(0, signal, lateSignal);
  const inferno = new Inferno(settings.baseUrl, {
    budgetMs: Math.max(1000, settings.pollTimeoutMs),
    signal,
    crashOf: (run) => server.launcher?.crashOf?.(run),
  });
  const context: Context = {
    ...settings,
    inferno,
    workspace,
    signal,
    lateSignal,
    usedInputs: new Set(),
    ofRun: new Holdings(),
    commandEnv: () => server.launcher?.env,
  };
  return { settings, context, server, baselines: new BaselineWriter(workspace, settings.updateExpected) };
}

/** Whatever goes wrong with one script, the others go on. */
async function settle(work: () => Promise<Verdict>, cancel: AbortSignal): Promise<Verdict> {
  const verdict = cancel.aborted
    ? undefined
    : await work().catch((thrown: unknown) => withoutSessions('failed', [toProblem(thrown)]));
  const neverBegan = cancel.aborted && verdict?.outcome === 'error' && verdict.sessions.length === 0;
  return !verdict || neverBegan ? withoutSessions('cancelled', []) : verdict;
}

interface Done {
  report: Report;
  folder?: ReportFolder;
  /** For the files that an edge adds to the folder. */
  secrets: Secrets;
}

/** The whole job: runs, or only checks, every script. */
export async function runJob(
  mode: Report['mode'],
  settings: Settings,
  edge: Edge & { reportDir: string },
): Promise<Required<Done>>;
export async function runJob(mode: Report['mode'], settings: Settings, edge: Edge): Promise<Done>;
export async function runJob(mode: Report['mode'], settings: Settings, edge: Edge): Promise<Done> {
  const started = now();
  const { workspace, screen } = edge;

  // Discover. It comes before the folder is cleared, since the shards' timings may lie there.
  const plan = edge.plan ?? (await discover(settings, workspace, edge.glob));
  const folder = edge.reportDir === undefined ? undefined : await openFolder(edge.reportDir);
  const shelf: Shelf = { ...settings, ...edge, folder };

  // Check each script alone. Inferno is started by the first that needs it.
  const scripts = plan.paths.map((path) => ({ path: workspace.name(path), ...loadScript(path, workspace) }));
  const job = openJob(settings, edge, mode === 'run' ? scripts : []);
  const { server, context } = job;
  const secrets = secretsOf(settings.inputs);

  // Run, judge and store each.
  const work = async (loaded: Loaded & { path: string }): Promise<ScriptReport> => {
    const shown = showScript(screen, loaded.path, mode === 'run' && settings.concurrency === 1);
    const log = new ScriptLog(loaded.path, shown.print, secretsOf(settings.inputs));
    const handle = edge.handle ?? (mode === 'run' ? runScript : checkScript);
    const verdict = await settle(() => handle(loaded, job, log), edge.signal);
    log.release();
    secrets.include(log.secrets);
    const { report, ending } = store(verdict, log, mode === 'run' ? shelf : { ...shelf, folder: undefined });
    if (mode === 'run') shown.finish(log.toString(), ending);
    else if (report.problems.length > 0) screen.print(explainScript(report));
    return report;
  };
  const conflict = (a: Loaded, b: Loaded): boolean => mayCrossWaits(a.script, b.script);
  const stopAll = () => Promise.all([server.stop(edge.signal.aborted), context.ofRun.end()]);
  const reports = await schedule(scripts, settings.concurrency, conflict, work).finally(stopAll);
  for (const [name, log] of server.launcher?.logs ?? []) folder?.addLog(`${name}.log`, `${log.toString()}\n`, secrets);

  const { versions } = server;
  const problems = [
    ...plan.problems,
    ...server.problems,
    ...(edge.signal.aborted ? [error('the run was cancelled')] : []),
    ...(versions && !context.signal.aborted ? unusedInputs(context) : []),
    ...(mode === 'check' ? unusedExpectedFiles(plan.paths, workspace) : []),
  ];
  const report = conclude({
    mode,
    failOn: settings.failOn,
    durationMs: Math.round(now() - started),
    inferno: versions && { url: context.inferno.url, ...versions },
    shard: plan.shard,
    problems: reportProblems(problems, secrets),
    scripts: reports,
  });
  return { report, folder, secrets };
}
