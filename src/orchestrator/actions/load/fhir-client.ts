// The FHIR server that `load` writes to.
import { statusesOf } from '../../../script/actions/http.js';
import type { Node } from '../../../script/node.js';
import { NO_CACHE } from '../../../support/http/messages.js';
import { splitUrl } from '../../../support/http/urls.js';
import { asRecord, asText, listIn } from '../../../support/values.js';
import type { ActionContext } from '../../context.js';
import { Unanswered } from '../../endings.js';
import { entryReplies, idInLocation, type EntryReply } from '../../http/batch.js';
import { describeStatus, isDone, whyUnconfirmed, type Wanted } from '../../http/confirm-write.js';
import { describeRequest, type Request } from '../../http/request.js';
import { isRefusedAsAWhole, resendThrottled, sendPatiently } from '../../http/resend.js';
import { startOf, type Answer } from '../../http/send.js';
import type { Interaction } from './interactions.js';

const FHIR_JSON = 'application/fhir+json';

export interface RefusedWrite {
  readonly status: number;
  readonly message: string;
  readonly hint: string;
}

/** For an interaction that was taken, there is one reply for each of its resources, as far as the server gave them. */
export type WriteResult = { readonly refusal: RefusedWrite } | { readonly replies: readonly EntryReply[] };

function batchOf(interactions: readonly Interaction[]): string {
  const entries = interactions.map(
    ({ body, method, url, ifNoneExist }) =>
      `{"resource":${body},"request":${JSON.stringify({ method, url, ifNoneExist })}}`,
  );
  return `{"resourceType":"Bundle","type":"batch","entry":[${entries.join(',')}]}`;
}

/** A server may ignore a parameter that it does not know, so those that need no definition are checked. */
function fits(resource: Record<string, unknown>, query: URLSearchParams): boolean {
  const identifiers = listIn(resource, 'identifier').flatMap(({ system, value }) => [
    asText(value),
    `${asText(system)}|${asText(value)}`,
  ]);
  const hasOneOf = (values: string, own: readonly string[]): boolean =>
    values.split(',').some((value) => own.includes(value));
  return [...query].every(
    ([name, values]) =>
      (name !== 'identifier' || hasOneOf(values, identifiers)) &&
      (name !== '_id' || hasOneOf(values, [asText(resource.id)])),
  );
}

/** Tomcat refuses a bare `|` in a URL. */
const withEscapedBars = (query: string): string => query.replaceAll('|', '%7C');

export class FhirClient {
  private readonly allowed: readonly number[];

  constructor(
    private readonly base: Request,
    private readonly entry: Node,
    private readonly actionContext: ActionContext,
  ) {
    this.allowed = statusesOf(entry);
  }

  private send(
    method: string,
    relative: string,
    body?: string,
    { headers = {}, isIdempotent = method !== 'POST' } = {},
  ) {
    const url = new URL(this.base.url);
    const { path, query } = splitUrl(relative);
    if (path) url.pathname = `${url.pathname.replace(/\/$/, '')}/${path}`;
    if (query) url.search = [url.search, withEscapedBars(query)].filter(Boolean).join('&');
    const all = { accept: FHIR_JSON, ...(body && { 'content-type': FHIR_JSON }), ...this.base.headers, ...headers };
    return sendPatiently({ url, method, body, headers: all }, { at: this.entry.at, isIdempotent }, this.actionContext);
  }

  /** A read that fails says nothing: the writes will show what is wrong. */
  private async read(relative: string): Promise<Record<string, unknown> | undefined> {
    const answer = await this.send('GET', relative, undefined, { headers: NO_CACHE }).catch(() => undefined);
    this.actionContext.context.signal.throwIfAborted();
    return answer?.reply.status === 200 ? asRecord(answer.reply.text) : undefined;
  }

  /** HAPI takes batches, and lists only transactions. */
  async offersBatch(): Promise<boolean> {
    const interactions = listIn(await this.read('metadata'), 'rest').flatMap((rest) => listIn(rest, 'interaction'));
    return interactions.some(({ code }) => code === 'batch' || code === 'transaction');
  }

  /** The id of the only resource that matches. */
  async search(search: string): Promise<string | undefined> {
    const { path: type, query } = splitUrl(search);
    const found = listIn(await this.read(search), 'entry').flatMap((entry) => listIn(entry, 'resource'));
    const matches = found.filter(
      (resource) => resource.resourceType === type && fits(resource, new URLSearchParams(query)),
    );
    return matches.length === 1 ? asText(matches[0]?.id) : undefined;
  }

  private refusalIn(answer: Answer, wanted: Wanted): RefusedWrite | undefined {
    const { status } = answer.reply;
    const failure = isDone(status)
      ? whyUnconfirmed(answer, this.allowed, wanted)
      : { message: `${describeRequest(answer.request)} answered ${status}`, hint: startOf(answer) };
    return failure && { ...failure, status };
  }

  /** A Bundle is large, so it is parsed again only to explain a reply in which not every entry is done. */
  private async outcomeOfBundle(sent: Answer, entryCount: number): Promise<WriteResult> {
    const answer = await resendThrottled(sent, this.entry.at, this.actionContext);
    const replies = entryReplies(answer.reply.text);
    const isAllDone =
      replies?.length === entryCount && [answer.reply, ...replies].every(({ status }) => isDone(status));
    const refusal = isAllDone ? undefined : this.refusalIn(answer, 'entries');
    return refusal ? { refusal } : { replies: replies ?? [] };
  }

  async write({ method, url, body, ifNoneExist, step }: Interaction): Promise<WriteResult> {
    const headers = ifNoneExist ? { 'if-none-exist': ifNoneExist } : {};
    const sent = await this.send(method, url, body, { headers });
    if (step.write.posts) return this.outcomeOfBundle(sent, step.write.resources.length);
    const refusal = this.refusalIn(sent, 'resource');
    if (refusal) return { refusal };
    const { status, headers: replied, text } = sent.reply;
    const stored = asRecord(text);
    const idInBody = stored?.resourceType === step.write.resources[0]?.type ? asText(stored?.id) : '';
    const id = idInBody || idInLocation(replied.location ?? replied['content-location']);
    return { replies: [{ status, id, words: '' }] };
  }

  /** One outcome for each interaction. Nothing, if the batch failed as a whole and its writes can safely be sent singly. */
  async writeBatch(interactions: readonly Interaction[]): Promise<WriteResult[] | undefined> {
    const isIdempotent = interactions.every(({ method }) => method === 'PUT');
    const sent = await this.send('POST', '', batchOf(interactions), { isIdempotent }).catch((thrown: unknown) => {
      if (isIdempotent && thrown instanceof Unanswered) return undefined;
      throw thrown;
    });
    if (!sent) return undefined;
    const answer = await resendThrottled(sent, this.entry.at, this.actionContext);
    const replies = entryReplies(answer.reply.text);
    if (replies?.length === interactions.length)
      return interactions.map((interaction, index) => this.outcomeOfEntry(interaction, answer, replies[index]));

    const { status } = answer.reply;
    if (isIdempotent || isRefusedAsAWhole(status)) return undefined;
    const message = `${describeRequest(answer.request)} answered ${status}, with no reply for each entry of its batch`;
    const refusal = { status: 0, message, hint: startOf(answer) };
    return interactions.map(() => ({ refusal }));
  }

  private outcomeOfEntry(
    { method, url }: Interaction,
    { quote }: Answer,
    reply: EntryReply = { status: 0, words: '' },
  ): WriteResult {
    const { status, words } = reply;
    if (isDone(status)) return { replies: [reply] };
    const hint = quote(words);
    return { refusal: { status, message: `${method} ${url} got ${describeStatus(status)}, in a batch`, hint } };
  }
}
