// Sends a write again where that is safe: a POST that may have taken effect is never sent twice.
import { retryAfterMs } from '../../inferno/http.js';
import { parseExactly } from '../../load/resource-json.js';
import type { Details } from '../../support/problem.js';
import { duration, now, sleep } from '../../support/time.js';
import { asRecord, listIn, plural } from '../../support/values.js';
import type { ActionContext } from '../context.js';
import { Unanswered } from '../endings.js';
import { entryReplies } from './batch.js';
import { describeRequest, type Request } from './request.js';
import { sendRequest, type Answer } from './send.js';

/** For an idempotent request that meets a transient fault. */
const MOST_TRIES = 4;
const TOO_MANY_REQUESTS = 429;

const backoffMs = (tries: number): number => Math.min(125 * 2 ** tries, 10_000);

/** How long to pause before the same request is sent again. Nothing, if it must not be. */
function pauseAfter(outcome: Answer | Unanswered, isIdempotent: boolean, tries: number): number | undefined {
  const reply = outcome instanceof Unanswered ? undefined : outcome.reply;
  const isThrottled = reply?.status === TOO_MANY_REQUESTS || (reply?.status === 503 && 'retry-after' in reply.headers);
  const isTransient = !reply || [408, 502, 503, 504].includes(reply.status);
  if (!isThrottled && !(isTransient && isIdempotent && tries < MOST_TRIES)) return undefined;
  return (reply && retryAfterMs(reply)) || backoffMs(tries);
}

export async function sendPatiently(
  request: Request,
  { at, isIdempotent }: { at: Details; isIdempotent: boolean },
  actionContext: ActionContext,
): Promise<Answer> {
  const { context, log } = actionContext;
  const timeoutMs = context.inferno.limits.budgetMs;
  const deadline = now() + timeoutMs;
  for (let tries = 1; ; tries++) {
    const outcome = await sendRequest(request, { at, follows: true, timeoutMs }, actionContext).catch(
      (thrown: unknown) => {
        if (thrown instanceof Unanswered) return thrown;
        throw thrown;
      },
    );
    const pauseMs = pauseAfter(outcome, isIdempotent, tries);
    if (pauseMs === undefined || now() + pauseMs > deadline) {
      if (outcome instanceof Unanswered) throw outcome;
      return outcome;
    }
    if (pauseMs >= 2000) log.write(`  waiting: ${describeRequest(request)} is sent again in ${duration(pauseMs)}`);
    await sleep(pauseMs, context.signal);
  }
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
  return { request, reply: { ...reply, text: JSON.stringify({ ...response, entry: replies }) } };
}
