// `load`: sends files of FHIR resources to a server, one write at a time.
import { dataFilesOf, writesIn, type Write } from '../../check/data-files.js';
import { retryAfterMs } from '../../inferno/http.js';
import { statusesOf } from '../../script/action-schemas.js';
import type { Node } from '../../script/node.js';
import { uriEscape } from '../../support/encodings.js';
import { Failure, type Details } from '../../support/problem.js';
import { duration, now, sleep } from '../../support/time.js';
import { plural } from '../../support/values.js';
import type { ActionContext } from '../context.js';
import { BrokeOff, Unanswered } from '../endings.js';
import { hiddenFailure } from '../http/hidden-failure.js';
import { describeRequest, type Request } from '../http/request.js';
import { sendRequest, startOf, type Answer } from '../http/send.js';
import { PROGRESS_EVERY_MS } from '../http/wait.js';

const FHIR_JSON = 'application/fhir+json';
/** For a PUT that met a passing fault. */
const MOST_TRIES = 4;

function requestFor({ method, segments, body }: Write, base: Request): Request {
  const url = new URL(base.url);
  if (segments.length > 0) url.pathname = [url.pathname.replace(/\/$/, ''), ...segments.map(uriEscape)].join('/');
  return { url, method, body, headers: { accept: FHIR_JSON, 'content-type': FHIR_JSON, ...base.headers } };
}

/** How long to pause before the same write is sent again. None, if it must not be. */
function pauseAfter(outcome: Answer | Unanswered, { method }: Request, tries: number): number | undefined {
  const reply = outcome instanceof Unanswered ? undefined : outcome.reply;
  const isPutOff = reply?.status === 429 || (reply?.status === 503 && 'retry-after' in reply.headers);
  const isPassing = !reply || [408, 502, 503, 504].includes(reply.status);
  if (!isPutOff && !(isPassing && method === 'PUT' && tries < MOST_TRIES)) return undefined;
  return (reply && retryAfterMs(reply)) || Math.min(125 * 2 ** tries, 10_000);
}

async function sendWrite(request: Request, at: Details, actionContext: ActionContext): Promise<Answer> {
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
    const pauseMs = pauseAfter(outcome, request, tries);
    if (pauseMs === undefined || now() + pauseMs > deadline) {
      if (outcome instanceof Unanswered) throw outcome;
      return outcome;
    }
    if (pauseMs >= 2000) log.write(`  waiting: ${describeRequest(request)} is sent again in ${duration(pauseMs)}`);
    await sleep(pauseMs, context.signal);
  }
}

async function store(write: Write, base: Request, node: Node, actionContext: ActionContext): Promise<void> {
  const { secrets } = actionContext.log;
  const answer = await sendWrite(requestFor(write, base), node.at, actionContext);
  const [{ status }, allowed] = [answer.reply, statusesOf(node)];
  // A 202 promises only to try.
  const isStored = allowed.includes(status) || (status < 300 && status !== 202);
  const failure = isStored
    ? hiddenFailure(answer, allowed, secrets)
    : { message: `${describeRequest(answer.request)} answered ${status}`, hint: startOf(answer, secrets) };
  if (failure) throw new BrokeOff(failure.message, { ...node.at, hint: failure.hint || undefined });
}

/** The same failure, with the file that met it and how far the load got. */
function placed(thrown: unknown, { file, line }: Write, stored: number): unknown {
  if (!(thrown instanceof Failure)) return thrown;
  const hint = [thrown.details.hint, `${plural(stored, 'write')} went before it, and none after.`]
    .filter(Boolean)
    .join('\n');
  const cause = thrown instanceof Unanswered ? 'server' : thrown.details.cause;
  return new BrokeOff(`${file}${line ? `:${line}` : ''}: ${thrown.message}`, { ...thrown.details, hint, cause });
}

export async function loadFiles(node: Node, base: Request, actionContext: ActionContext): Promise<void> {
  const { script, context, log } = actionContext;
  const files = dataFilesOf(node, script, context.workspace);
  const started = now();
  let [stored, saidAt] = [0, started];
  for (const [index, data] of files.entries()) {
    for await (const write of writesIn(data)) {
      await store(write, base, node, actionContext).catch((thrown: unknown) => {
        throw placed(thrown, write, stored);
      });
      stored++;
      if (now() - saidAt < PROGRESS_EVERY_MS) continue;
      log.write(`  loading: file ${index + 1} of ${files.length}, ${plural(stored, 'write')} so far`);
      saidAt = now();
    }
  }
  log.write(`  loaded ${plural(files.length, 'file')} with ${plural(stored, 'write')} in ${duration(now() - started)}`);
}
