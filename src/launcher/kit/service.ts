import type { Failure } from '../../support/problem.js';
import { duration } from '../../support/time.js';
import type { Processes } from './processes.js';

/** A service that the environment names should be up already. */
const NAMED_LIMIT_MS = 15_000;

export interface ServicePlan {
  readonly component: 'redis' | 'validator' | 'fhirpath';
  /** Through which Inferno finds it. */
  readonly variable: string;
  readonly url: string;
  /** Someone else runs it. */
  readonly isNamed: boolean;
  /** What to change so that we run it instead. */
  readonly toHaveItStarted: readonly string[];
  /** Absent when it is not ours to start. */
  readonly launch?: (processes: Processes, dismissed: AbortSignal) => Promise<ReturnType<Processes['start']>>;
  readonly answers: () => Promise<boolean>;
  /** What to do when it runs out of memory. */
  readonly memoryAdvice?: string;
}

/** A service may be started before it is known to be needed. Its failure counts only from then on. */
export class Service {
  private launching: Promise<ReturnType<Processes['start']>> | undefined;
  private readonly dismissal = new AbortController();

  constructor(
    readonly plan: ServicePlan,
    private readonly processes: Processes,
  ) {}

  get isThere(): boolean {
    return this.plan.isNamed || this.plan.launch !== undefined;
  }

  start(): void {
    this.launching ??= this.plan.launch?.(this.processes, this.dismissal.signal);
    this.launching?.catch(() => undefined);
  }

  dismiss(): void {
    this.dismissal.abort();
    void this.processes.stopNamed(this.plan.component);
  }

  /** Ends it, so that the next need starts a new one. */
  async stop(): Promise<void> {
    await (await this.launching)?.stop();
    this.launching = undefined;
  }

  private explainEnd(failure = 'ended'): Failure {
    const { component, memoryAdvice = 'Free some memory, or take a larger runner.' } = this.plan;
    // Docker's client passes on a SIGKILL as this code, and Linux sends one when memory runs out.
    if (failure.endsWith('code 137'))
      return this.processes.blame(
        component,
        `the ${component} service was killed, most likely because the machine ran out of memory`,
        memoryAdvice,
      );
    const isFull = this.processes.logs.get(component)?.last(200).includes('OutOfMemoryError');
    return this.processes.blame(component, `the ${component} service ${failure}`, isFull ? memoryAdvice : undefined);
  }

  /** Waits until it answers. From now on its end fails the kit. */
  async need(limitMs: number): Promise<void> {
    if (!this.isThere) return;
    const { processes } = this;
    const { component, url, isNamed, toHaveItStarted, answers } = this.plan;
    this.start();
    void (await this.launching)?.ended.then((failure) => {
      processes.fail(this.explainEnd(failure));
    });
    const patienceMs = isNamed ? Math.min(limitMs, NAMED_LIMIT_MS) : limitMs;
    const late = (): Failure => {
      const advice = isNamed
        ? `Start it. To have it started for you, ${new Intl.ListFormat('en').format(toHaveItStarted)}.`
        : 'If it is only slow, raise ready-timeout.';
      return processes.blame(
        component,
        `the ${component} service at ${new URL(url).host} did not answer in ${duration(patienceMs)}`,
        advice,
      );
    };
    await processes.showing(
      `Waiting for the ${component} service`,
      component,
      processes.until(answers, patienceMs, late),
    );
  }
}
