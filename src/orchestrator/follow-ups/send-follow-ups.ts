// Sends the follow-up requests that `diagnosis` asks for, within a budget.
import { Addresses } from '../../diagnosis/evidence/addresses.js';
import type { Evidence } from '../../diagnosis/evidence/evidence.js';
import type { Exchange } from '../../diagnosis/evidence/exchange.js';
import { parseReply } from '../../diagnosis/evidence/replies.js';
import { wasServed } from '../../diagnosis/evidence/suite-tests.js';
import type { FollowUp, FollowUpReply, Inquiry } from '../../diagnosis/follow-ups/follow-up.js';
import { showsBodiesOf } from '../../inferno/bodies.js';
import { recordExchange } from '../../inferno/recorded-exchange.js';
import { learnFromRequest } from '../../inferno/request-secrets.js';
import type { FullRequest } from '../../inferno/types.js';
import { headerIn, headerList, NO_CACHE } from '../../support/http/messages.js';
import { send } from '../../support/http/send.js';
import { withoutQuery } from '../../support/http/urls.js';
import { LIMITS } from '../../support/limits.js';
import { groupBy } from '../../support/lists.js';
import { TOO_MANY_REQUESTS } from '../../support/retry.js';
import type { Secrets } from '../../support/secrets/secrets.js';
import { now } from '../../support/time.js';
import { asRecord } from '../../support/values.js';
import type { Context } from '../context.js';
import type { SessionResults } from '../execution.js';
import { asSent, changed, isAllowed, nextPage, parametersIn, type FollowUpRequest } from './build-request.js';

/** For one session. `docs/security.md` states it. */
const BUDGET = { requests: 100, ms: 30_000, bodyCharacters: 10_000 };
const FORM = 'application/x-www-form-urlencoded';

/** A request with its reply, as Inferno keeps one. */
interface Completed {
  readonly request: FollowUpRequest;
  readonly full: FullRequest;
}

/** The URLs among the inputs. One that a test gave as its output came from the server. */
function givenAddresses({ results = [] }: SessionResults): Addresses {
  const outputs = new Set(results.flatMap((result) => result.outputs ?? []).map(({ name }) => name));
  return new Addresses(results.flatMap(({ inputs }) => inputs ?? []).filter(({ name }) => !outputs.has(name)));
}

/** For each request, the last one that was served with the same credentials in the same run, since Inferno renews tokens. */
function newestTokens({ results }: Evidence): Map<Exchange, Exchange | undefined> {
  const alike = groupBy(results, ({ result, credentials }) => `${result.test_run_id} ${credentials}`);
  return new Map(
    [...alike.values()].flatMap((tests) => {
      const exchanges = tests.flatMap((test) => (test.credentials ? test.exchanges : []));
      const newest = exchanges.findLast((exchange) => wasServed(exchange) && exchange.interaction === 'search');
      return exchanges.map((exchange) => [exchange, newest?.base === exchange.base ? newest : undefined] as const);
    }),
  );
}

export class FollowUpSender {
  sent = 0;
  private deadline = now() + BUDGET.ms;
  private readonly recorded: Map<string | undefined, FullRequest>;
  private readonly completed = new Map<string, Completed | undefined>();
  private readonly given: Addresses;
  private readonly newestTokens: ReadonlyMap<Exchange, Exchange | undefined>;

  constructor(
    sessionResults: SessionResults,
    evidence: Evidence,
    private readonly secrets: Secrets,
    private readonly context: Context,
    /** Without it, only the replies that Inferno has kept are given. */
    private readonly maySend: boolean,
  ) {
    this.recorded = new Map(sessionResults.requests);
    this.given = givenAddresses(sessionResults);
    this.newestTokens = newestTokens(evidence);
  }

  async run<T>(inquiry: Inquiry<T>): Promise<T> {
    let step = inquiry.next();
    while (!step.done) {
      const completed = await this.complete(step.value);
      step = inquiry.next(completed && this.replyOf(completed));
    }
    return step.value;
  }

  private async fetchRecorded({ request: { id = '' } }: Exchange): Promise<FullRequest | undefined> {
    const missing = this.recorded.has(id) ? [] : [id];
    for await (const request of this.context.inferno.requestsWithin(missing, this.deadline - now()))
      this.recorded.set(id, request);
    return this.recorded.get(id);
  }

  private async withNewestToken(request: FollowUpRequest, like: Exchange): Promise<FollowUpRequest> {
    const newest = request.headers.authorization ? this.newestTokens.get(like) : undefined;
    const authorization = newest && headerIn((await this.fetchRecorded(newest))?.request_headers, 'authorization');
    return authorization ? { ...request, headers: { ...request.headers, authorization } } : request;
  }

  private async complete({ like, change, page = 0, isRecorded }: FollowUp): Promise<Completed | undefined> {
    if (!this.maySend && (!isRecorded || page > 0)) return undefined;
    if (page > 0) {
      const before = await this.complete({ like, change, page: page - 1, isRecorded });
      const next = before && nextPage(before.request, before.full);
      return next && this.sendOnce(await this.withNewestToken(next, like));
    }
    const full = await this.fetchRecorded(like);
    if (!full) return undefined;
    if (isRecorded) return { request: asSent(full), full };
    const request = await this.withNewestToken(asSent(full), like);
    const base = this.given.locate(request.url)?.base ?? '';
    const wanted = change ? changed(request, change, base, (text) => this.secrets.redact(text)) : request;
    return wanted && this.sendOnce(wanted);
  }

  private async sendOnce(request: FollowUpRequest): Promise<Completed | undefined> {
    const key = JSON.stringify([request.method, withoutQuery(request.url), parametersIn(request), request.headers]);
    if (!this.completed.has(key)) this.completed.set(key, await this.send(request));
    return this.completed.get(key);
  }

  private async send(request: FollowUpRequest): Promise<Completed | undefined> {
    const timeoutMs = Math.floor(this.deadline - now());
    if (this.sent >= BUDGET.requests || timeoutMs <= 0 || !isAllowed(request, this.given)) return undefined;
    this.sent++;
    const { method, url, body } = request;
    const headers = { ...request.headers, ...NO_CACHE, ...(body !== undefined && { 'content-type': FORM }) };
    const outgoing = { method, headers, body, timeoutMs, signal: this.context.signal, limitBytes: LIMITS.replyBytes };
    const reply = await send(new URL(url), outgoing).catch(() => undefined);
    if (reply?.status === TOO_MANY_REQUESTS) this.deadline = 0;
    if (!reply) return undefined;
    const full = {
      verb: method,
      url,
      status: reply.status,
      request_headers: headerList(headers),
      request_body: body,
      response_headers: Object.entries(reply.headers).map(([name, value]) => ({ name, value: String(value) })),
      response_body: reply.text,
    };
    return { request, full };
  }

  private replyOf({ request, full }: Completed): FollowUpReply {
    const { secrets, context } = this;
    learnFromRequest(secrets, full);
    const showsBody = showsBodiesOf(full, context.showsBodies);
    return {
      status: full.status ?? 0,
      parameters: parametersIn({ url: secrets.redact(request.url), body: secrets.redact(request.body ?? '') }),
      facts: parseReply(full, secrets, context.showsBodies),
      json: asRecord(secrets.redact(full.response_body ?? '')),
      showsBody,
      // Only the few replies that a proof shows are worth recording.
      get exchange() {
        return recordExchange(full, secrets, showsBody ? BUDGET.bodyCharacters : 0);
      },
    };
  }
}
