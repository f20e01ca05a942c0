import { setMaxListeners } from 'node:events';
import { existsSync } from 'node:fs';
import { Inferno } from '../inferno/client.js';
import type { Context } from '../orchestrator/context.js';
import { ScriptLog } from '../orchestrator/script-log.js';
import { loadScript } from '../script/load.js';
import { delayed } from '../support/cancellation.js';
import { error, toProblem, warning, type Problem } from '../support/problem.js';
import { Secrets } from '../support/secrets.js';
import { readBytes } from '../support/text-file.js';
import { now } from '../support/time.js';
import type { Workspace } from '../support/workspace.js';
import { checkScript } from './check-script.js';
import { discover, type Glob } from './discover.js';
import type { Evidence } from './judge.js';
import { publishAttempt, publishProblems, secretsOf } from './redact.js';
import { conclude, UNUSED_INPUT, withoutRun, type Report, type ScriptReport } from './report.js';
import { runScript, type Job, type Verdict } from './run-script.js';
import { mayCrossWaits, schedule } from './schedule.js';
import { Server } from './server.js';
import type { Settings } from './settings.js';
import { unusedExpectedFiles } from './unused-expected.js';

export interface Finished {
  report: ScriptReport;
  evidence: Evidence[];
  log: string;
}

/** How the edges follow one script. */
export interface Follower {
  print(text: string): void;
  finish(finished: Finished): void;
}

export interface Host {
  workspace: Workspace;
  glob: Glob;
  signal: AbortSignal;
  follow(path: string): Follower;
}

export interface Plan {
  paths: string[];
  problems: Problem[];
  shard?: Report['shard'];
}

/** Finds this runner's scripts. It comes first, since the timings may lie in the report folder. */
export async function planRun(
  settings: Settings,
  { workspace, glob }: Pick<Host, 'workspace' | 'glob'>,
): Promise<Plan> {
  const { paths, problems } = await discover(settings, workspace, glob);
  const { shard, shardTimings } = settings;
  if (!shard) return { paths, problems };
  const [{ digestOf, pickShard }, { parseReport }] = await Promise.all([
    import('./shard.js'),
    import('./read-report.js'),
  ]);
  let earlier: Report | undefined;
  if (shardTimings) {
    const file = workspace.name(shardTimings);
    if (existsSync(shardTimings)) earlier = parseReport(readBytes(shardTimings, file), file);
    else problems.push(warning(`shard-timings ${file} does not exist, so scripts are split by count`));
  }
  const names = paths.map((path) => workspace.name(path));
  const picked = pickShard(names, shard, earlier);
  const mine = paths.filter((path) => picked.has(workspace.name(path)));
  return { paths: mine, problems, shard: { ...shard, scripts: names.length, digest: digestOf(names) } };
}

function unusedInputs({ inputs, usedInputs }: Context): Problem[] {
  const hint = "Use the input's internal name, as NAME or SESSION.NAME.";
  return inputs
    .filter(({ key }) => !usedInputs.has(key))
    .map(({ key, secret }) =>
      warning(`${UNUSED_INPUT} "${key}" from ${secret ? 'secret-inputs' : 'inputs'}`, { hint }),
    );
}

/** Runs, or only checks, every planned script. `secrets` and `serverLog` are for the logs that the edges keep. */
export async function runAll(mode: Report['mode'], plan: Plan, settings: Settings, host: Host) {
  const started = now();
  const { workspace } = host;
  const server = new Server(settings);
  const signal = AbortSignal.any([host.signal, server.died.signal]);
  const lateSignal = delayed(signal, 1000);
  setMaxListeners(0, signal, lateSignal);
  const inferno = new Inferno(settings.baseUrl, { budgetMs: Math.max(1000, settings.pollTimeoutMs), signal });
  const context: Context = {
    ...settings,
    inferno,
    workspace,
    signal,
    lateSignal,
    usedInputs: new Set(),
    background: [],
  };
  const [given, secrets] = [secretsOf(settings.inputs), secretsOf(settings.inputs)];
  const [written, matchedBy] = [new Map<string, string>(), new Map<string, string>()];

  const work = async ({ path, loaded }: { path: string; loaded: Job['loaded'] }): Promise<ScriptReport> => {
    const follower = host.follow(workspace.name(path));
    const log = new ScriptLog(follower.print.bind(follower), new Secrets(given));
    const ready = (): Promise<boolean> => server.ready(inferno, log.write.bind(log));
    const job: Job = { loaded, settings, context, log, ready, written, matchedBy };
    const unfinished = (thrown: unknown): Verdict => ({
      attempt: withoutRun('error', [toProblem(thrown)]),
      evidence: [],
    });
    let verdict = host.signal.aborted
      ? undefined
      : await (mode === 'run' ? runScript : checkScript)(job).catch(unfinished);
    if (!verdict || (host.signal.aborted && verdict.attempt.outcome === 'error' && verdict.evidence.length === 0)) {
      verdict = { attempt: withoutRun('cancelled', []), evidence: [] };
    }
    log.release();
    secrets.include(log.secrets);
    const report: ScriptReport = {
      path: workspace.name(path),
      ...publishAttempt(verdict.attempt, log.secrets),
      earlierAttempts: verdict.earlierAttempts?.map((attempt) => publishAttempt(attempt, log.secrets)),
    };
    follower.finish({ report, evidence: verdict.evidence, log: log.toString() });
    return report;
  };

  let scripts: ScriptReport[];
  try {
    const items = plan.paths.map((path) => ({ path, loaded: loadScript(path, workspace) }));
    scripts = await schedule(
      items,
      settings.concurrency,
      (a, b) => mayCrossWaits(a.loaded.script, b.loaded.script),
      work,
    );
  } finally {
    await Promise.all([server.stop(), ...context.background.map((command) => command.stop())]);
  }

  const { version, problem } = server;
  const problems = [
    ...plan.problems,
    ...(problem ? [problem] : []),
    ...(host.signal.aborted ? [error('the run was cancelled')] : []),
    ...(version && !signal.aborted ? unusedInputs(context) : []),
    ...(mode === 'check' ? unusedExpectedFiles(plan.paths, workspace) : []),
  ];
  const report = conclude({
    mode,
    failOn: settings.failOn,
    durationMs: Math.round(now() - started),
    inferno: version ? { url: inferno.url, version } : undefined,
    shard: plan.shard,
    problems: publishProblems(problems, secrets),
    scripts,
  });
  return { report, secrets, serverLog: settings.startCommand && secrets.redact(server.output.toString(), true) };
}
