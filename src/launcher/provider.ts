import type { Inferno } from '../inferno/client.js';
import { waitUntilReady } from '../inferno/ready.js';
import { unsupportedVersion, type Versions } from '../inferno/versions.js';
import type { ParsedScript } from '../script/parse-script.js';
import { toProblem, type Problem } from '../support/problem.js';
import type { UsedSuite } from './kit/application.js';
import { Kit } from './kit/kit.js';
import type { RunnerTools } from './kit/runner-tools.js';
import { findServed, type Served } from './kit/served.js';
import type { Launcher, LaunchSettings } from './launcher.js';
import { OwnInferno } from './own-inferno.js';

const suitesOf = (scripts: readonly ParsedScript[]): UsedSuite[] =>
  scripts
    .flatMap(({ script }) => script?.sessions ?? [])
    .map(({ suite, options }) => ({
      name: suite.text,
      options: Object.fromEntries(options.map(({ name, value }) => [name.text, value.text])),
    }));

/** An Inferno that `serve` keeps up. `env` is for a script's commands. */
const servedInferno = (
  { versions, raisedErrorsFile, outline }: Served,
  env: Record<string, string>,
  timeoutMs: number,
): Launcher => ({
  failed: new AbortController().signal,
  logs: new Map(),
  env,
  raisedErrorsFile,
  outline,
  start: async (inferno: Inferno): Promise<Versions> => ({
    ...versions,
    version: await waitUntilReady(inferno, timeoutMs, { ifAbsent: 'Read what serve has printed.' }),
  }),
  stop: () => Promise.resolve([]),
});

/** The Inferno of one run. It is started and awaited once, when first needed. */
export class InfernoProvider {
  readonly died = new AbortController();
  readonly problems: Problem[] = [];
  versions: Versions | undefined;
  launcher: Launcher | undefined;
  private answer: Promise<boolean> | undefined;
  private readonly attempts = new Set<Promise<unknown>>();
  private renewal: Promise<void> | undefined;

  /** `scripts` are those that will run tests. */
  constructor(
    private readonly settings: LaunchSettings,
    private readonly scripts: readonly ParsedScript[],
    private readonly tools?: RunnerTools,
    private readonly workers?: number,
  ) {}

  /** Whether the user said where Inferno is, or how to start it. */
  get isNamed(): boolean {
    const { urlGiven, startCommand, kit } = this.settings;
    return urlGiven || (startCommand ?? kit) !== undefined;
  }

  async ready(inferno: Inferno, say: (line: string) => void): Promise<boolean> {
    return (await (this.answer ??= this.start(inferno, say))) && !this.died.signal.aborted;
  }

  private async chooseLauncher(say: (line: string) => void): Promise<Launcher> {
    const { baseUrl, kit, startCommand, workingDirectory, readyTimeoutMs } = this.settings;
    // On a runner, a job never leans on what another has left.
    const served = this.tools || startCommand ? undefined : await findServed(baseUrl, kit, say);
    if (served && kit) say(`Using the Inferno that serve keeps up at ${baseUrl.origin}`);
    if (served) return servedInferno(served, kit ? served.env : {}, readyTimeoutMs);
    if (!kit) return new OwnInferno({ startCommand, workingDirectory, readyTimeoutMs }, say);

    const { scripts, tools, workers } = this;
    return new Kit({ kit, workingDirectory, readyTimeoutMs, suites: suitesOf(scripts), workers, tools, say });
  }

  private async start(inferno: Inferno, say: (line: string) => void): Promise<boolean> {
    try {
      const launcher = await this.chooseLauncher(say);
      this.launcher = launcher;
      launcher.failed.addEventListener('abort', () => {
        if (!inferno.limits.signal?.aborted && (this.versions ?? this.problems.length === 0))
          this.problems.push(toProblem(launcher.failed.reason));
        this.died.abort();
      });
      this.versions = await launcher.start(inferno);
      this.problems.push(...unsupportedVersion(this.versions));
      return true;
    } catch (thrown) {
      if (!inferno.limits.signal?.aborted) this.problems.push(toProblem(thrown));
      return false;
    }
  }

  /** Runs an attempt, at a time when the validator is not being replaced. */
  async using<T>(attempt: () => Promise<T>): Promise<T> {
    while (this.renewal) await this.renewal.catch(() => undefined);
    const running = attempt();
    this.attempts.add(running);
    return running.finally(() => this.attempts.delete(running));
  }

  /** A validator remembers that its terminology server failed. Attempts that are under way finish with the old one. */
  async renewValidator(): Promise<void> {
    const renew = async (): Promise<void> => {
      await Promise.allSettled(this.attempts);
      await this.launcher?.renewValidator?.();
    };
    await (this.renewal ??= renew().finally(() => (this.renewal = undefined)));
  }

  async stop(isHurried: boolean): Promise<void> {
    this.problems.push(...((await this.launcher?.stop(isHurried)) ?? []));
  }
}
