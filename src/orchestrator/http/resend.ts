// Sends a write again where that is safe: a POST that may have taken effect is never sent twice.
import { retryAfterMs, type Reply } from '../../support/http/send.js';
import type { Details } from '../../support/problem.js';
import { isTransientStatus, retry, TOO_MANY_REQUESTS, type TryResult } from '../../support/retry.js';
import { plural } from '../../support/text.js';
import { duration, now, sleep } from '../../support/time.js';
import { asRecord, asText, listIn } from '../../support/values.js';
import { parseExactly } from '../actions/load/resource-json.js';
import type { ActionContext } from '../context.js';
import { Unanswered } from '../endings.js';
import { describeRequest, type Request } from './request.js';
import { sendRequest, type Answer } from './send.js';

/** For an idempotent request that meets a transient fault. */
const MOST_TRIES = 4;

const backoffMs = (tries: number): number => Math.min(125 * 2 ** tries, 10_000);

/** How long to pause before the same request is sent again. Nothing, if it must not be. */
function pauseAfter(outcome: TryResult<Answer>, isIdempotent: boolean, tries: number): number | undefined {
  if ('thrown' in outcome && !(outcome.thrown instanceof Unanswered)) return undefined;
  const reply = 'value' in outcome ? outcome.value.reply : undefined;
  const isThrottled = reply?.status === TOO_MANY_REQUESTS || (reply?.status === 503 && 'retry-after' in reply.headers);
  const isTransient = !reply || isTransientStatus(reply.status);
  if (!isThrottled && !(isTransient && isIdempotent && tries < MOST_TRIES)) return undefined;
  return (reply && retryAfterMs(reply)) || backoffMs(tries);
}

export function sendPatiently(
  request: Request,
  { at, isIdempotent }: { at: Details; isIdempotent: boolean },
  actionContext: ActionContext,
): Promise<Answer> {
  const { context, log } = actionContext;
  const timeoutMs = context.inferno.limits.budgetMs;
  const deadline = now() + timeoutMs;
  return retry(() => sendRequest(request, { at, follows: true, timeoutMs }, actionContext), {
    signal: context.signal,
    pauseAfter(outcome, tries) {
      const pauseMs = pauseAfter(outcome, isIdempotent, tries);
      if (pauseMs === undefined || now() + pauseMs > deadline) return undefined;
      if (pauseMs >= 2000) log.write(`  waiting: ${describeRequest(request)} is sent again in ${duration(pauseMs)}`);
      return pauseMs;
    },
  });
}

type Json = Record<string, unknown>;

const isThrottledEntry = (entry: Json): boolean =>
  parseInt(asText(asRecord(entry.response)?.status)) === TOO_MANY_REQUESTS;

/** A status with which a server says that it carried out no entry of a batch. */
export const isRefusedAsAWhole = (status: number): boolean =>
  (status >= 400 && status < 500 && status !== 408) || status === 501;

/** The replies to entries that were sent again. Nothing, if the batch was refused as a whole. */
function repliesIn({ reply }: Answer, count: number): Json[] | undefined {
  if (isRefusedAsAWhole(reply.status)) return undefined;
  const replies = listIn(asRecord(reply.text), 'entry');
  // What became of them is not known, so they must not look as if they could be sent once more.
  const unknown = { response: { status: reply.status >= 400 ? `${reply.status}` : '' } };
  return reply.status < 300 && replies.length === count ? replies : Array<Json>(count).fill(unknown);
}

/** Sends a batch's throttled entries again, for as long as some get through. The answer has each entry's last reply. */
export async function resendThrottled(first: Answer, at: Details, actionContext: ActionContext): Promise<Answer> {
  const { context, log } = actionContext;
  const { request, reply } = first;
  if (!/"status"\s*:\s*"?429/.test(reply.text) || asRecord(request.body)?.type !== 'batch') return first;
  const { json: batch, write } = parseExactly(request.body ?? '');
  const [entries, response] = [listIn(batch, 'entry'), asRecord(reply.text)];

  /** `tries` counts those since an entry last got through, at the time `progressAt`. */
  async function resend(
    sent: Json[],
    replies: Json[],
    last: Reply,
    tries: number,
    progressAt: number,
  ): Promise<Json[]> {
    const throttled = sent.filter((_, index) => isThrottledEntry(replies[index] ?? {}));
    const pauseMs = retryAfterMs(last) || backoffMs(tries);
    if (throttled.length === 0 || now() + pauseMs > progressAt + context.inferno.limits.budgetMs) return replies;
    if (pauseMs >= 2000)
      log.write(`  waiting: ${plural(throttled.length, 'throttled write')}, for ${duration(pauseMs)}`);
    await sleep(pauseMs, context.signal);

    const body = write({ ...batch, entry: throttled });
    const answer = await sendPatiently({ ...request, body }, { at, isIdempotent: false }, actionContext);
    const newer = repliesIn(answer, throttled.length);
    if (!newer) return replies;
    const isStuck = newer.every(isThrottledEntry);
    const final = await resend(throttled, newer, answer.reply, isStuck ? tries + 1 : 1, isStuck ? progressAt : now());
    const remaining = final.values();
    return replies.map((own) => (isThrottledEntry(own) ? (remaining.next().value ?? own) : own));
  }

  const replies = listIn(response, 'entry');
  if (replies.length !== entries.length) return first;
  const entry = await resend(entries, replies, reply, 1, now());
  return { ...first, reply: { ...reply, text: JSON.stringify({ ...response, entry }) } };
}
