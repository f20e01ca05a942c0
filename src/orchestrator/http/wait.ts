// `wait`: repeats a request until what is asked for is there.
import { NO_CACHE } from '../../support/http/messages.js';
import { retryAfterMs, wasNeverSent } from '../../support/http/send.js';
import type { Details } from '../../support/problem.js';
import { retry, type TryResult } from '../../support/retry.js';
import { duration, now, PROGRESS_EVERY_MS } from '../../support/time.js';
import type { ActionContext } from '../context.js';
import { BrokeOff, Unanswered } from '../endings.js';
import { jobState, statusUrlIn } from './jobs.js';
import { describeRequest, type Request } from './request.js';
import { redirected, startOf, type Answer } from './send.js';

const SEE_OTHER = 303;

export interface Awaited {
  readonly at: Details;
  readonly waitMs: number;
  readonly send: (request: Request, timeoutMs: number) => Promise<Answer>;
  readonly isExpected: (answer: Answer) => boolean;
  /** Why a `save` does not find its value. */
  readonly lackIn: (answer: Answer) => string | undefined;
  /** A 202 is all that the script asks for. */
  readonly wantsAccepted: boolean;
}

/** Asking twice for a token with the client's own credentials changes nothing. */
const isRepeatable = ({ method, url, body = '' }: Request): boolean =>
  ['GET', 'HEAD', 'PUT', 'DELETE'].includes(method) ||
  url.pathname.endsWith('/_search') ||
  /(^|&)grant_type=client_credentials(&|$)/.test(body);

/** A server that is starting may answer so, and has then done nothing. A 400 or 422 will not change. */
const NOT_YET = [401, 403, 404, 405, 408, 409, 425, 429, 503];

/** What is still missing, and what to ask next. */
interface Pending {
  readonly words: string;
  readonly next: Request;
}

/** Nothing, when there is no more to wait for. */
function pendingAfter(answer: Answer, asked: Request, awaited: Awaited, context: ActionContext): Pending | undefined {
  const { status } = answer.reply;
  const [words, state] = [`answered ${status}`, jobState(answer, context)];
  if (state === 'failed') return undefined;
  if (!awaited.isExpected(answer))
    return isRepeatable(asked) || NOT_YET.includes(status) ? { words, next: asked } : undefined;
  const statusUrl = awaited.wantsAccepted ? undefined : statusUrlIn(answer);
  if (statusUrl) return { words, next: redirected(answer.request, SEE_OTHER, statusUrl) };
  if (!isRepeatable(asked)) return undefined;
  const isRunning = state === 'running' || (status === 202 && asked.method === 'GET');
  if (isRunning && !awaited.wantsAccepted) return { words: `${words} for a job that is running`, next: asked };
  const lack = awaited.lackIn(answer);
  return lack ? { words: `${words} with ${lack}`, next: asked } : undefined;
}

function pendingWithoutReply({ message, details, reason }: Unanswered, asked: Request): Pending {
  if (isRepeatable(asked) || wasNeverSent(reason)) return { words: `got no reply (${reason})`, next: asked };
  const hint =
    'It may have taken effect, so it is not sent again. To wait for the server to start, put a GET with wait before it.';
  throw new BrokeOff(message, { ...details, hint, cause: 'server' });
}

export function awaitAnswer(first: Request, awaited: Awaited, actionContext: ActionContext): Promise<Answer> {
  const { context, log } = actionContext;
  const { at, waitMs, send } = awaited;
  const started = now();
  let [request, logged] = [first, { words: '', at: started }];

  const pendingIn = (outcome: TryResult<Answer>): Pending | undefined => {
    if ('value' in outcome) return pendingAfter(outcome.value, request, awaited, actionContext);
    return outcome.thrown instanceof Unanswered ? pendingWithoutReply(outcome.thrown, request) : undefined;
  };
  const pauseAfter = (outcome: TryResult<Answer>): number | undefined => {
    const pending = pendingIn(outcome);
    if (!pending) return undefined;
    const answer = 'value' in outcome ? outcome.value : undefined;
    const [{ words }, waited, askedMs] = [pending, now() - started, answer ? retryAfterMs(answer.reply) : 0];
    if (waited >= waitMs) {
      const hint = [
        answer && startOf(answer),
        askedMs > 0 && `It asks for ${duration(askedMs)} more.`,
        "Check the URL and the server's own log. If it is only slow, raise wait.",
      ];
      const message = `${describeRequest(request)} still ${words} after ${duration(Math.min(waited, waitMs))}, so the server was not judged`;
      throw new BrokeOff(message, { ...at, hint: hint.filter(Boolean).join('\n'), cause: 'server' });
    }
    if (words !== logged.words || now() - logged.at > PROGRESS_EVERY_MS) {
      log.write(`  waiting: it ${words}, ${duration(waited)} of ${duration(waitMs)}`);
      logged = { words, at: now() };
    }
    // Some servers give the same long Retry-After however near the job's end is.
    const leftMs = waitMs - waited;
    const ownPauseMs = Math.min(100 + waited / 5, 2000, leftMs);
    request = pending.next;
    return Math.max(Math.min(askedMs, leftMs / 2), ownPauseMs);
  };
  const timeoutMs = (): number => Math.min(context.inferno.limits.budgetMs, Math.max(2000, started + waitMs - now()));
  const uncached = (): Request => ({ ...request, headers: { ...NO_CACHE, ...request.headers } });
  return retry(() => send(uncached(), timeoutMs()), { pauseAfter, signal: context.signal });
}
