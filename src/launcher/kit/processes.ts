import { shellWord } from '../../support/encodings.js';
import { Failure } from '../../support/problem.js';
import { startShell } from '../../support/shell.js';
import { Tail } from '../../support/tail.js';
import { clip } from '../../support/text.js';
import { duration, now, PROGRESS_EVERY_MS, sleep } from '../../support/time.js';
import { afterOurEnd } from '../../support/watchdog.js';

const LAST_LINES = 25;
const VALIDATING = ['validator', 'warm-up', 'fhirpath'];

export interface Launch {
  readonly words: readonly string[];
  readonly cwd: string;
  readonly env?: Record<string, string>;
  /** Takes a line that is not for the component's log, by giving true. */
  readonly intercept?: (line: string) => boolean;
  /** A command that removes what ending the process would leave. */
  readonly cleanUp?: readonly string[];
}

const asCommand = (words: readonly string[]): string => words.map(shellWord).join(' ');

/** The processes of a kit, each with a name and a log. */
export class Processes {
  private readonly failure = new AbortController();
  /** Aborts, with a `Failure` as its reason, when a component fails. */
  readonly failed = this.failure.signal;
  readonly logs = new Map<string, Tail>();
  private readonly running = new Map<() => Promise<void>, string>();
  private isStopped = false;

  constructor(
    readonly say: (line: string) => void,
    private readonly onLine?: (component: string, line: string) => void,
  ) {}

  write(component: string, line: string): void {
    const log = this.logs.get(component) ?? new Tail();
    this.logs.set(component, log);
    log.push(line);
    this.onLine?.(component, line);
  }

  /** A failure that ends with the component's last lines. */
  blame(component: string, message: string, advice?: string): Failure {
    const lines = this.logs.get(component)?.last(LAST_LINES).trim();
    const hint = [advice, lines && `The last lines of ${component}.log:\n${lines}`].filter(Boolean).join('\n');
    return new Failure(message, {
      hint: hint || undefined,
      cause: VALIDATING.includes(component) ? 'validator' : 'inferno',
    });
  }

  fail(failure: Failure): void {
    if (!this.isStopped) this.failure.abort(failure);
  }

  /** `ended` says how it ended, unless it was stopped. */
  start(
    component: string,
    { words, cwd, env, intercept, cleanUp }: Launch,
  ): { ended: Promise<string | undefined>; stop: () => Promise<void> } {
    if (this.isStopped) throw new Failure('the kit was stopped');
    const onLine = (line: string): void => {
      if (!intercept?.(line)) this.write(component, line);
    };
    const process = startShell(`exec ${asCommand(words)}`, { cwd, env, onLine });
    const withdraw = cleanUp && afterOurEnd(asCommand(cleanUp));
    const stop = async (): Promise<void> => {
      if (!this.running.delete(stop)) return;
      const cleaning = cleanUp && startShell(asCommand(cleanUp), { cwd, env, onLine: () => undefined });
      await Promise.all([process.stop(), cleaning?.ended.then(() => cleaning.stop())]);
      withdraw?.();
    };
    this.running.set(stop, component);
    const never = new Promise<never>(() => undefined);
    return { ended: process.ended.then((failure) => (this.running.has(stop) ? failure : never)), stop };
  }

  /** Runs a command to its end, and gives how it failed. */
  async run(component: string, launch: Launch): Promise<string | undefined> {
    const { ended, stop } = this.start(component, launch);
    return ended.finally(stop);
  }

  /** Says what takes long, and again while it lasts. */
  async showing<T>(doing: string, component: string, work: Promise<T>, until?: AbortSignal): Promise<T> {
    const started = now();
    this.say(doing);
    const timer = setInterval(() => {
      const last = this.logs.get(component)?.last(1).trim();
      if (!this.isStopped && !until?.aborted)
        this.say(`${doing}: ${duration(now() - started)} so far${last ? `; ${clip(last, 120)}` : ''}`);
    }, PROGRESS_EVERY_MS).unref();
    try {
      return await work;
    } finally {
      clearInterval(timer);
    }
  }

  /** Polls until `probe` holds. */
  async until(probe: () => boolean | Promise<boolean>, limitMs: number, late: () => Failure): Promise<void> {
    const deadline = now() + limitMs;
    while (!this.isStopped && !(await probe())) {
      if (now() > deadline) throw late();
      await sleep(25, this.failed);
    }
  }

  async stopNamed(name: string): Promise<void> {
    await Promise.all([...this.running].filter(([, component]) => component === name).map(([stop]) => stop()));
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await Promise.all([...this.running.keys()].map((stop) => stop()));
  }
}
