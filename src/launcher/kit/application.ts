import { join } from 'node:path';
import { refusesTerminologyServer } from '../../diagnosis/evidence/services.js';
import type { Crash } from '../../inferno/crash.js';
import { TERMINOLOGY_ADVICE } from '../../diagnosis/terminology-server.js';
import { Failure } from '../../support/problem.js';
import { duration } from '../../support/time.js';
import { portOf } from '../../support/http/urls.js';
import { asRecord } from '../../support/values.js';
import type { Bundle } from './gems.js';
import { BOOT_FOLDER } from './home.js';
import type { Processes } from './processes.js';
import type { Gem } from './settings.js';

/** A suite that scripts use, as they name it and its options. */
export interface UsedSuite {
  readonly name: string;
  readonly options: Record<string, string>;
}

/** What only the loaded kit can tell. */
export interface KitOutline {
  /** The ids of its suites, without those of the kits that it brings along. */
  readonly ownSuites: readonly string[];
  readonly waitingTests: readonly string[];
}

/** What `boot/boot.rb` says, in this order. */
interface Milestones {
  /** The kits' gems, and the folders of all their code. */
  bundled: { kits: Gem[]; sources: string[] };
  /** `validates`: a suite in use has our validator. `warms`: it has one to warm, ours or not. */
  loaded: { validates: boolean; warms: boolean; outline: KitOutline; pid: number };
  working: object;
  warm: object;
  /** In place of `loaded`. `lacks` is a file that it could not require. */
  failed: { reason: string | null; lacks: string | null };
}

type Message =
  | { event: keyof Milestones }
  | { event: 'line' | 'died'; component: string; text: string }
  | ({ event: 'crashed'; run: string } & Crash);

const MARK = 'inferno-regression> ';
const TITLES: Partial<Record<string, string>> = {
  web: "Inferno's web process",
  worker: "Inferno's worker",
  'warm-up': "the validator's warm-up",
};

/** Larger heaps from the start spare Ruby most of its collections. */
const HEAPS = {
  RUBY_GC_HEAP_0_INIT_SLOTS: '3000000',
  RUBY_GC_HEAP_1_INIT_SLOTS: '800000',
  RUBY_GC_HEAP_2_INIT_SLOTS: '1000000',
  RUBY_GC_MALLOC_LIMIT: '134217728',
  RUBY_GC_MALLOC_LIMIT_MAX: '268435456',
  RUBY_GC_OLDMALLOC_LIMIT: '268435456',
  RUBY_GC_OLDMALLOC_LIMIT_MAX: '536870912',
};

export interface ApplicationOptions {
  readonly home: string;
  readonly baseUrl: URL;
  readonly bundle: Bundle;
  /** What it gets besides our own environment and the bundle's. */
  readonly env: Record<string, string>;
  readonly hosts: readonly string[];
  readonly terminologyServer?: string;
  /** Absent, any may be used, and none is warmed. */
  readonly suites?: readonly UsedSuite[];
  readonly hasValidator: boolean;
  /** How many processes take Inferno's jobs. */
  readonly workers: number;
  /** It gets the lines of the web process and of the workers. */
  readonly onLogLine?: (line: string, component: string) => void;
}

/** The Ruby side: one process loads the kit, and forks the web process and the worker. */
export class Application {
  readonly reached: Partial<Milestones> = {};
  /** By the id of the run. */
  readonly crashes = new Map<string, Crash>();
  private isStopped = false;
  /** It does not end the kit's other processes, since `serve` can load the code again. */
  private loadFailure: Failure | undefined;

  constructor(
    {
      home,
      baseUrl,
      bundle,
      env: more,
      hosts,
      terminologyServer,
      suites,
      hasValidator,
      workers,
      onLogLine,
    }: ApplicationOptions,
    private readonly processes: Processes,
  ) {
    const options = {
      mark: MARK,
      binds: hosts.map((host) => `tcp://${host}:${portOf(baseUrl)}`),
      suites,
      has_validator: hasValidator,
      workers,
      terminology_server: terminologyServer,
      roots: join(home, '../authorities'),
      code_cache: bundle.codeCache,
    };
    const env = {
      ...Object.fromEntries(Object.entries(HEAPS).filter(([name]) => !process.env[name])),
      // A worker may have to wait for many others' writes.
      DB_BUSY_TIMEOUT_MS: process.env.DB_BUSY_TIMEOUT_MS ?? '120000',
      ...more,
      ...bundle.env,
      INFERNO_HOST: baseUrl.origin,
      BASE_PATH: baseUrl.pathname.slice(1, -1),
      INITIALIZE_VALIDATOR_SESSIONS: 'false',
      ASYNC_JOBS: 'true',
      OBJC_DISABLE_INITIALIZE_FORK_SAFETY: 'YES',
    };
    const words = ['ruby', join(BOOT_FOLDER, 'boot.rb'), JSON.stringify(options)];
    const { ended } = processes.start('kit', {
      words,
      cwd: home,
      env,
      intercept: (line) => this.hear(line, onLogLine),
    });
    void ended.then((failure = 'ended') => {
      if (this.reached.loaded) processes.fail(processes.blame('kit', `Inferno ${failure}`));
      else this.loadFailure = this.notLoaded(failure);
    });
  }

  private notLoaded(ending: string): Failure {
    const { reason, lacks } = this.reached.failed ?? {};
    const [gem] = /^[\w-]+/.exec(lacks ?? '') ?? [];
    const why = gem ? `it requires ${lacks ?? ''}, which none of its gems has` : (reason ?? `Ruby ${ending}`);
    const advice = gem && `Add the gem, most likely ${gem}, as one more line of kit, or to the kit's Gemfile.`;
    return this.processes.blame('kit', `the kit did not load: ${why}`, advice);
  }

  private died(component: string, words: string): void {
    if (this.isStopped) return;
    const advice = refusesTerminologyServer(words) ? TERMINOLOGY_ADVICE : undefined;
    this.processes.fail(this.processes.blame(component, `${TITLES[component] ?? component} ${words}`, advice));
  }

  private hear(line: string, onLogLine: ApplicationOptions['onLogLine']): boolean {
    const start = line.indexOf(MARK);
    const message = start < 0 ? undefined : (asRecord(line.slice(start + MARK.length)) as Message | undefined);
    if (!message) return false;
    const { processes } = this;
    if (message.event === 'crashed') this.crashes.set(message.run, message);
    else if (!('component' in message)) Object.assign(this.reached, { [message.event]: message });
    else if (message.event === 'line') processes.write(message.component, message.text);
    else this.died(message.component, message.text);
    if (message.event === 'line') onLogLine?.(message.text, message.component);
    return true;
  }

  /** Ends Ruby's processes, and leaves the kit's other processes up. */
  stop(): Promise<void> {
    this.isStopped = true;
    return this.processes.stopNamed('kit');
  }

  /** Has the guides loaded once more, if they were before. Gives whether it did. */
  warmAgain(): boolean {
    const { loaded, warm } = this.reached;
    delete this.reached.warm;
    return Boolean(loaded && warm && process.kill(loaded.pid, 'SIGUSR1'));
  }

  async reach<Name extends keyof Milestones>(
    name: Name,
    component: string,
    limitMs: number,
  ): Promise<Milestones[Name]> {
    const late = (): Failure =>
      this.processes.blame(
        component,
        `${TITLES[component] ?? 'the kit'} did not start in ${duration(limitMs)}`,
        'If it is only slow, raise ready-timeout.',
      );
    await this.processes.until(() => name in this.reached || this.loadFailure !== undefined, limitMs, late);
    const milestone = this.reached[name];
    if (!milestone) throw this.loadFailure ?? new Failure('the kit was stopped');
    return milestone;
  }
}
