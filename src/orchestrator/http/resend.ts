// Sends a write again where that is safe: a POST that may have taken effect is never sent twice.
import { retryAfterMs } from '../../support/http/send.js';
import type { Details } from '../../support/problem.js';
import { isTransientStatus, retry, TOO_MANY_REQUESTS, type TryResult } from '../../support/retry.js';
import { plural } from '../../support/text.js';
import { duration, now, sleep } from '../../support/time.js';
import { asRecord, listIn } from '../../support/values.js';
import { parseExactly } from '../actions/load/resource-json.js';
import type { ActionContext } from '../context.js';
import { Unanswered } from '../endings.js';
import { entryReplies } from './batch.js';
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

const throttledIn = (text: string): number[] =>
  entryReplies(text)?.flatMap(({ status }, index) => (status === TOO_MANY_REQUESTS ? index : [])) ?? [];

/** Sends a batch's throttled entries again, for as long as some get through. The answer has each entry's last reply. */
export async function resendThrottled(first: Answer, at: Details, actionContext: ActionContext): Promise<Answer> {
  const { context, log } = actionContext;
  const { request, reply } = first;
  let throttled = /"status"\s*:\s*"?429/.test(reply.text) ? throttledIn(reply.text) : [];
  if (throttled.length === 0 || asRecord(request.body)?.type !== 'batch') return first;

  const { json: batch, write } = parseExactly(request.body ?? '');
  const [entries, response] = [listIn(batch, 'entry'), asRecord(reply.text)];
  const replies = listIn(response, 'entry');
  if (replies.length !== entries.length) return first;
  let [askedMs, tries, progressAt] = [retryAfterMs(reply), 1, now()];
  while (throttled.length > 0) {
    const pauseMs = askedMs || backoffMs(tries++);
    if (now() + pauseMs > progressAt + context.inferno.limits.budgetMs) break;
    if (pauseMs >= 2000)
      log.write(`  waiting: ${plural(throttled.length, 'throttled write')}, for ${duration(pauseMs)}`);
    await sleep(pauseMs, context.signal);

    const body = write({ ...batch, entry: throttled.map((index) => entries[index]) });
    const answer = await sendPatiently({ ...request, body }, { at, isIdempotent: false }, actionContext);
    if (answer.reply.status >= 300) return answer;
    const newReplies = listIn(asRecord(answer.reply.text), 'entry');
    if (newReplies.length !== throttled.length) break;
    for (const [place, index] of throttled.entries()) replies[index] = newReplies[place] ?? {};
    const still = new Set(throttledIn(answer.reply.text));
    if (still.size < throttled.length) [tries, progressAt] = [1, now()];
    throttled = throttled.filter((_, place) => still.has(place));
    askedMs = retryAfterMs(answer.reply);
  }
  return { ...first, reply: { ...reply, text: JSON.stringify({ ...response, entry: replies }) } };
}
