import { uriEscape } from '../support/encodings.js';
import type { Reply } from '../support/http/send.js';
import { Failure } from '../support/problem.js';
import { clip } from '../support/text.js';
import { now } from '../support/time.js';
import { asRecord, isRecord, tryJson } from '../support/values.js';
import { perform, type ApiCall, type CallLimits } from './transport.js';
import {
  runnableIdOf,
  type FullRequest,
  type NamedValue,
  type OptionValue,
  type Requirement,
  type Result,
  type Run,
  type RunnableRef,
  type SessionJson,
  type Suite,
} from './types.js';

type Test = (value: unknown) => boolean;
const has =
  (...keys: string[]): Test =>
  (value) =>
    isRecord(value) && keys.every((key) => value[key] !== undefined && value[key] !== null);
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);
const isRun = has('id', 'status');
const isSession = has('id', 'test_suite');
const areResults = listOf(has('id', 'result'));

const json =
  <T>(test: Test): ApiCall<T>['read'] =>
  (text) => {
    const value = tryJson(text);
    return test(value) ? { value: value as T } : undefined;
  };

/** Inferno's JSON API. */
export class Inferno {
  /** Without credentials or a closing slash. */
  readonly url: string;

  constructor(
    readonly base: URL,
    readonly limits: CallLimits,
    private readonly cache: { suites?: Suite[] } = {},
  ) {
    this.url = base.origin + base.pathname.slice(0, -1);
  }

  with(limits: Partial<CallLimits>): Inferno {
    return new Inferno(this.base, { ...this.limits, ...limits }, this.cache);
  }

  private call<T>(call: ApiCall<T>): Promise<T> {
    return perform(this.base, call, this.limits);
  }

  async suites(): Promise<Suite[]> {
    const suites =
      this.cache.suites ?? (await this.call({ path: 'test_suites', read: json<Suite[]>(listOf(has('id'))) }));
    if (suites.length > 0) return (this.cache.suites = suites);
    const hint = "Its test kit did not load. See Inferno's log.";
    throw new Failure(`Inferno at ${this.url} has no test suites`, { hint, cause: 'inferno' });
  }

  /** The whole tree, with no suite options applied. */
  suite(id: string): Promise<Suite> {
    return this.call({ path: `test_suites/${uriEscape(id)}`, read: json(has('id')) });
  }

  /** Safe to retry: a session whose reply was lost stays empty. */
  createSession(body: {
    test_suite_id: string;
    preset_id?: string;
    suite_options?: OptionValue[];
  }): Promise<SessionJson> {
    return this.call({ method: 'POST', path: 'test_sessions', body, read: json(isSession) });
  }

  session(id: string): Promise<SessionJson> {
    return this.call({ path: `test_sessions/${uriEscape(id)}`, read: json(isSession) });
  }

  sessionData(id: string): Promise<NamedValue[]> {
    return this.call({
      path: `test_sessions/${uriEscape(id)}/session_data`,
      read: json(listOf(has('name'))),
      quick: true,
    });
  }

  /** The latest result of each runnable, or with `all` every one. */
  results(id: string, all = false): Promise<Result[]> {
    return this.call({
      path: `test_sessions/${uriEscape(id)}/results${all ? '?all=true' : ''}`,
      read: json(areResults),
    });
  }

  /** The value of an input or output that results replace with a notice. */
  largeValue(session: string, result: string, side: 'inputs' | 'outputs', name: string): Promise<string> {
    const path = `test_sessions/${uriEscape(session)}/results/${uriEscape(result)}/io/${side}/${uriEscape(name)}`;
    return this.call({ path, read: (value) => (value ? { value } : undefined) });
  }

  /** Replaces the notices in a result with the values. */
  async fillLargeValues(session: string, result: Result): Promise<void> {
    for (const side of ['inputs', 'outputs'] as const) {
      for (const entry of result[side]?.filter((io) => io.is_large) ?? []) {
        entry.value = await this.largeValue(session, result.id, side, entry.name);
        delete entry.is_large;
      }
    }
  }

  /** An empty reply means no run yet, or no such session: with `exists`, it is a fault. */
  lastRun(session: string, exists = false): Promise<Run | undefined> {
    return this.call<Run | undefined>({
      path: `test_sessions/${uriEscape(session)}/last_test_run`,
      read: (text) => (text === '' && !exists ? { value: undefined } : json<Run>(isRun)(text)),
      quick: true,
    });
  }

  /** With `results`, also those written since `after`. */
  run(id: string, results?: { after?: string }): Promise<Run> {
    const after = results?.after ? `&after=${uriEscape(results.after)}` : '';
    return this.call({
      path: `test_runs/${uriEscape(id)}${results ? `?include_results=true${after}` : ''}`,
      read: json(isRun),
    });
  }

  request(id: string): Promise<FullRequest> {
    return this.call({ path: `requests/${uriEscape(id)}`, read: json(has('id')) });
  }

  /** Whole requests, one by one. It stops when `ms` have passed or Inferno fails, since a verdict stands without them. */
  async *requestsWithin(ids: Iterable<string>, ms: number): AsyncGenerator<FullRequest> {
    const [quick, deadline] = [this.with({ budgetMs: 10_000, retryMs: 1500 }), now() + ms];
    for (const id of ids) {
      const request = now() < deadline && (await quick.request(id).catch(() => undefined));
      if (!request) return;
      yield { ...request, id };
    }
  }

  /** For a report, whose verdict stands without them. */
  requirementsIfQuick(suite: string): Promise<Requirement[]> {
    return this.with({ budgetMs: 10_000, retryMs: 1500 })
      .call({ path: `test_suites/${uriEscape(suite)}/requirements`, read: json<Requirement[]>(listOf(has('id'))) })
      .catch(() => []);
  }

  runResults(id: string): Promise<Result[]> {
    return this.call({ path: `test_runs/${uriEscape(id)}/results`, read: json(areResults) });
  }

  /** After a lost reply, a run newer than `previousRun` is this one, and is not started again. */
  startRun(
    session: string,
    runnable: RunnableRef,
    inputs: NamedValue[],
    previousRun: string | undefined,
  ): Promise<Run> {
    const recover = async (): Promise<Run | undefined> => {
      const run = await this.lastRun(session, previousRun !== undefined);
      return run && run.id !== previousRun && runnableIdOf(run) === runnableIdOf(runnable) ? run : undefined;
    };
    // Inferno makes the run, stores its inputs and then queues the work. An error between leaves it queued for ever.
    const inspect = async ({ status, text }: Reply): Promise<void> => {
      const reason = status === 500 ? asRecord(text)?.errors : undefined;
      if (typeof reason !== 'string' || (await recover())?.status !== 'queued') return;
      const isOwnFault = /locked|busy|redis|connect/i.test(reason.replace(/'.*'/s, ''));
      const words = clip(reason, 2000);
      if (isOwnFault) throw new Failure(`Inferno failed while it started the run: ${words}`, { cause: 'inferno' });
      throw new Failure(`Inferno rejected the run's inputs: ${words}`);
    };
    const body = { test_session_id: session, ...runnable, inputs };
    return this.call({ method: 'POST', path: 'test_runs', body, read: json(isRun), recover, inspect });
  }

  async cancelRun(id: string): Promise<void> {
    const read: ApiCall<true>['read'] = (text) => (text === '' ? { value: true } : undefined);
    await this.call({ method: 'DELETE', path: `test_runs/${uriEscape(id)}`, read, quick: true });
  }
}
