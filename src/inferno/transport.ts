import { Failure } from '../support/problem.js';
import { isTransientStatus, retry, type Outcome } from '../support/retry.js';
import { duration, now, sleep } from '../support/time.js';
import { asRecord, asText, clip, tryJson, withoutQuery } from '../support/values.js';
import type { Crash } from './crash.js';
import { describeNetworkError, retryAfterMs, type Reply } from '../support/http/send.js';
import { Tries } from './tries.js';

export interface CallLimits {
  /** How long one call may keep trying. */
  budgetMs: number;
  /** Retries stop sooner than a slow reply is given up. */
  retryMs?: number;
  signal?: AbortSignal;
  onRetry?: (fault: string) => void;
  /** Why a run is not worth waiting for. Only an Inferno that we started can tell. */
  crashOf?: (run: string) => Crash | undefined;
}

/** Inferno understood the request and said no. */
export class Refusal extends Failure {
  constructor(
    message: string,
    readonly status: number,
    readonly body: unknown,
  ) {
    super(message);
  }
}

export interface ApiCall<T> {
  method?: 'GET' | 'POST' | 'DELETE';
  path: string;
  body?: unknown;
  /** Gives `undefined` for a reply that is not what this call answers. */
  read: (text: string) => { value: T } | undefined;
  /** Inferno answers it at once, so a short silence is already a fault. */
  quick?: boolean;
  /** Asked before each retry whether an earlier try took effect after all. */
  recover?: () => Promise<T | undefined>;
  /** Told of each failed reply that is to be retried. It throws if the reply is final after all. */
  inspect?: (reply: Reply) => Promise<void>;
}

export const isHtml = (text: string): boolean => /^\s*</.test(text);

export function describeReply({ status, text }: Reply): string {
  const body = asRecord(text);
  if (isHtml(text)) return `HTTP ${status} with an HTML page, as from a gateway`;
  if (status < 300) return `HTTP ${status} with a body that is cut short or not Inferno's`;
  return `HTTP ${status} ${clip(asText(body?.errors ?? body?.error ?? text), 2000)}`.trim();
}

/** A gateway answers 404 with a page of its own while Inferno restarts. */
const isTransient = ({ status, text }: Reply): boolean =>
  status < 300 || isTransientStatus(status) || (status === 404 && isHtml(text));

/**
 * Inferno may still act on a write whose connection is gone. So it counts as lost only after Inferno has answered this
 * many later calls with no sign of it, which takes longer the slower Inferno is.
 */
const LOOKS = 5;

async function awaitEffect<T>({ recover }: ApiCall<T>, { budgetMs, signal }: CallLimits): Promise<T | undefined> {
  for (let look = 1; recover; look++) {
    const adopted = await recover();
    if (adopted !== undefined || look === LOOKS) return adopted;
    await sleep(Math.min(50 * 2 ** look, budgetMs / 50), signal);
  }
  return undefined;
}

async function retrying<T>(call: ApiCall<T>, limits: CallLimits, tries: Tries): Promise<T> {
  const { method = 'GET', path } = call;
  const { budgetMs, retryMs = budgetMs, signal } = limits;
  const name = `${method} api/${withoutQuery(path)}`;
  const started = now();
  const silenceMs = Math.max(250, call.quick ? Math.min(10_000, budgetMs / 5) : budgetMs / 4);

  const attempt = async (count: number): Promise<{ value: T } | { reply: Reply } | { fault: string }> => {
    const adopted = count > 1 ? await awaitEffect(call, limits) : undefined;
    if (adopted !== undefined) return { value: adopted };
    try {
      const reply = await tries.next(silenceMs, Math.max(250, budgetMs - (now() - started)));
      const read = reply.status >= 200 && reply.status < 300 ? call.read(reply.text) : undefined;
      if (read) return read;
      if (isTransient(reply)) {
        await call.inspect?.(reply);
        return { reply };
      }
      const recovered = count > 1 ? await call.recover?.() : undefined;
      if (recovered !== undefined) return { value: recovered };
      throw new Refusal(`Inferno refused ${name}: ${describeReply(reply)}`, reply.status, tryJson(reply.text));
    } catch (thrown) {
      if (thrown instanceof Failure || signal?.aborted) throw thrown;
      return { fault: describeNetworkError(thrown) };
    }
  };

  const pauseAfter = (outcome: Outcome<Awaited<ReturnType<typeof attempt>>>, count: number): number | undefined => {
    if ('thrown' in outcome || 'value' in outcome.value) return undefined;
    const failed = outcome.value;
    const [fault, askedMs] =
      'reply' in failed ? [describeReply(failed.reply), retryAfterMs(failed.reply)] : [failed.fault, 0];
    const retryLeft = (tries.isWaiting ? budgetMs : retryMs) - (now() - started);
    if (retryLeft <= 0) {
      throw new Failure(`Inferno kept failing for ${duration(now() - started)} on ${name}: ${fault}`, {
        cause: 'inferno',
        hint: "This is a fault of Inferno or of the way to it, not a change in the results. See Inferno's log.",
      });
    }
    limits.onRetry?.(`${name}: ${fault}`);
    return Math.min(Math.max(Math.min(25 * 2 ** count, 2000, budgetMs / 20), askedMs), retryLeft);
  };
  // The policy ends only with a value.
  return ((await retry(attempt, { pauseAfter, signal })) as { value: T }).value;
}

/** Makes a call, and retries transient faults with back-off until its time is up. */
export async function perform<T>(base: URL, call: ApiCall<T>, limits: CallLimits): Promise<T> {
  const { method = 'GET', path, body } = call;
  const tries = new Tries(new URL(`api/${path}`, base), { method, body, signal: limits.signal });
  try {
    return await retrying(call, limits, tries);
  } finally {
    tries.close();
  }
}
