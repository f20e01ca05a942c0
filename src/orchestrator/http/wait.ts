// `wait`: repeats a request until what is asked for is there.
import { httpUrl } from '../../inferno/address.js';
import { retryAfterMs } from '../../inferno/http.js';
import type { Details } from '../../support/problem.js';
import { duration, now, sleep } from '../../support/time.js';
import type { ActionContext } from '../context.js';
import { BrokeOff, Unanswered } from '../endings.js';
import { describeRequest, type Request } from './request.js';
import { redirected, startOf, type Answer } from './send.js';

export const PROGRESS_EVERY_MS = 15_000;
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

const isRepeatable = ({ method, url }: Request): boolean =>
  ['GET', 'HEAD', 'PUT'].includes(method) || url.pathname.endsWith('/_search');

/** Where a server that answered 202 says how the job stands. */
function jobOf({ request, reply }: Answer): Request | undefined {
  const place = reply.headers['content-location'] ?? reply.headers.location;
  const url = typeof place === 'string' && httpUrl(place, request.url);
  return url ? redirected(request, SEE_OTHER, url) : undefined;
}

/** What is still amiss, and what to ask next. None, when there is nothing more to wait for. */
function amiss(answer: Answer, asked: Request, awaited: Awaited): { words: string; next: Request } | undefined {
  const words = `answered ${answer.reply.status}`;
  if (!awaited.isExpected(answer)) return { words, next: asked };
  const job = answer.reply.status === 202 && !awaited.wantsAccepted ? jobOf(answer) : undefined;
  if (job) return { words, next: job };
  // A write that was taken is not sent again.
  if (!isRepeatable(asked)) return undefined;
  if (answer.reply.status === 202 && !awaited.wantsAccepted && asked.method !== 'PUT') return { words, next: asked };
  const lack = awaited.lackIn(answer);
  return lack ? { words: `${words} with ${lack}`, next: asked } : undefined;
}

export async function awaitAnswer(first: Request, awaited: Awaited, { context, log }: ActionContext): Promise<Answer> {
  const { at, waitMs, send } = awaited;
  const started = now();
  let said = { words: '', at: started };
  for (let request = first; ;) {
    const timeoutMs = Math.min(context.inferno.limits.budgetMs, Math.max(2000, started + waitMs - now()));
    const outcome = await send(request, timeoutMs).catch((thrown: unknown) => {
      if (thrown instanceof Unanswered) return thrown.reason;
      throw thrown;
    });
    const answer = typeof outcome === 'string' ? undefined : outcome;
    const fault =
      typeof outcome === 'string'
        ? { words: `got no reply (${outcome})`, next: request }
        : amiss(outcome, request, awaited);
    if (!fault) return outcome as Answer;

    const [{ words }, waited, askedMs] = [fault, now() - started, answer ? retryAfterMs(answer.reply) : 0];
    if (waited + askedMs >= waitMs) {
      const hint = [
        answer && context.reportBodies && startOf(answer, log.secrets),
        askedMs > 0 && `It asks for ${duration(askedMs)} more, which is past this wait of ${duration(waitMs)}.`,
        "Check the URL and the server's own log. If it is only slow, raise wait.",
      ];
      const message = `${describeRequest(request)} still ${words} after ${duration(Math.min(waited, waitMs))}, so the server was not judged`;
      throw new BrokeOff(message, { ...at, hint: hint.filter(Boolean).join('\n'), cause: 'server' });
    }
    if (words !== said.words || now() - said.at > PROGRESS_EVERY_MS) {
      log.write(`  waiting: it ${words}, ${duration(waited)} of ${duration(waitMs)}`);
      said = { words, at: now() };
    }
    await sleep(Math.max(askedMs, Math.min(100 + waited / 5, 2000, waitMs - waited)), context.signal);
    request = fault.next;
  }
}
