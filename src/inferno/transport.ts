import { TimeLimitError } from '../support/cancellation.js';
import { isWebPage } from '../support/http/messages.js';
import { describeNetworkError, retryAfterMs, send, type Reply } from '../support/http/send.js';
import { withoutQuery } from '../support/http/urls.js';
import { Failure } from '../support/problem.js';
import { isTransientStatus, retry, type TryResult } from '../support/retry.js';
import { clip } from '../support/text.js';
import { duration, now, sleep } from '../support/time.js';
import { asRecord, asText, tryJson } from '../support/values.js';
import type { Crash } from './crash.js';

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

export function describeReply({ status, text }: Reply): string {
  const body = asRecord(text);
  if (isWebPage(text)) return `HTTP ${status} with an HTML page, as from a gateway`;
  if (status < 300) return `HTTP ${status} with a body that is cut short or not Inferno's`;
  return `HTTP ${status} ${clip(asText(body?.errors ?? body?.error ?? text), 2000)}`.trim();
}

/** A gateway answers 404 with a page of its own while Inferno restarts. */
const isTransient = ({ status, text }: Reply): boolean =>
  status < 300 || isTransientStatus(status) || (status === 404 && isWebPage(text));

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

/** A try that failed in a way that may pass. */
class TransientFault extends Error {
  constructor(
    message: string,
    /** The pause that the reply asks for. */
    readonly askedMs = 0,
  ) {
    super(message);
  }
}

const nameOf = <T>({ method = 'GET', path }: ApiCall<T>): string => `${method} api/${withoutQuery(path)}`;

async function readReply<T>(reply: Reply, call: ApiCall<T>, isRetry: boolean): Promise<T> {
  const read = reply.status >= 200 && reply.status < 300 ? call.read(reply.text) : undefined;
  if (read) return read.value;
  if (isTransient(reply)) {
    await call.inspect?.(reply);
    throw new TransientFault(describeReply(reply), retryAfterMs(reply));
  }
  // Inferno may refuse a retry because the earlier try took effect.
  const recovered = isRetry ? await call.recover?.() : undefined;
  if (recovered !== undefined) return recovered;
  throw new Refusal(`Inferno refused ${nameOf(call)}: ${describeReply(reply)}`, reply.status, tryJson(reply.text));
}

const SHORTEST_TRY_MS = 250;

/** Makes a call, and retries transient faults with back-off until its time is up. */
export function perform<T>(base: URL, call: ApiCall<T>, limits: CallLimits): Promise<T> {
  const { method, path, body } = call;
  const { budgetMs, retryMs = budgetMs, signal } = limits;
  const started = now();
  // A silent Inferno may be stalled or only slow, so each silence earns the next try more time.
  let patienceMs = call.quick ? Math.min(10_000, budgetMs / 5) : budgetMs / 4;

  const attempt = async (tries: number): Promise<T> => {
    const adopted = tries > 1 ? await awaitEffect(call, limits) : undefined;
    if (adopted !== undefined) return adopted;
    const timeoutMs = Math.max(SHORTEST_TRY_MS, Math.min(patienceMs, started + budgetMs - now()));
    const reply = await send(new URL(`api/${path}`, base), { method, body, timeoutMs, signal });
    return readReply(reply, call, tries > 1);
  };

  const pauseAfter = (result: TryResult<T>, tries: number): number | undefined => {
    if ('value' in result || result.thrown instanceof Failure) return undefined;
    const { thrown } = result;
    const fault = `${nameOf(call)}: ${thrown instanceof TransientFault ? thrown.message : describeNetworkError(thrown)}`;
    const wasSilent = thrown instanceof TimeLimitError;
    const leftMs = started + (wasSilent ? budgetMs : retryMs) - now();
    if (leftMs <= 0)
      throw new Failure(`Inferno kept failing for ${duration(now() - started)} on ${fault}`, {
        cause: 'inferno',
        hint: "This is a fault of Inferno or of the way to it, not a change in the results. See Inferno's log.",
      });
    if (wasSilent) patienceMs *= call.quick ? 1.5 : 2;
    limits.onRetry?.(fault);
    const backoffMs = Math.min(25 * 2 ** tries, 2000, budgetMs / 20);
    return Math.min(Math.max(backoffMs, thrown instanceof TransientFault ? thrown.askedMs : 0), leftMs);
  };

  return retry(attempt, { pauseAfter, signal });
}
