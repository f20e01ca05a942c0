// Sends the steps of a load, and keeps the ids that the server gives.
import type { Node } from '../../../script/node.js';
import { withoutQuery } from '../../../support/http/urls.js';
import { Failure } from '../../../support/problem.js';
import { TOO_MANY_REQUESTS } from '../../../support/retry.js';
import { plural } from '../../../support/text.js';
import { BrokeOff, Unanswered } from '../../endings.js';
import type { EntryReply } from '../../http/batch.js';
import { isDone } from '../../http/confirm-write.js';
import type { FhirClient, RefusedWrite, WriteResult } from './fhir-client.js';
import type { Interaction, Interactions } from './interactions.js';
import type { Step } from './plan.js';
import { placeInFiles, type LoadOptions, type Write } from './writes.js';

export interface SkippedWrite {
  readonly write: Write;
  readonly refusal: RefusedWrite;
}

export class Sender {
  /** How many writes the server has taken. */
  taken = 0;
  /** As `Type/id`: the resources that the server has without a reference that closes a cycle. */
  private readonly incomplete = new Set<string>();
  private usesBatches = true;
  /** The writes that the server refused, and that the load went on past. */
  readonly skipped: SkippedWrite[] = [];

  constructor(
    private readonly server: FhirClient,
    private readonly interactions: Interactions,
    private readonly options: LoadOptions,
    private readonly entry: Node,
  ) {}

  describeIncomplete(): string | undefined {
    const [example] = this.incomplete;
    const count = plural(this.incomplete.size, 'resource');
    return example && `The server may hold ${count}, such as ${example}, without a reference that closes a cycle.`;
  }

  private failure(write: Write, { message, details }: Failure, advice: string[] = []): BrokeOff {
    const hint = [
      details.hint,
      ...advice,
      `The server had taken ${plural(this.taken, 'write')} when the load stopped.`,
      this.describeIncomplete(),
    ];
    return new BrokeOff(`${placeInFiles(write)}: ${message}`, {
      ...this.entry.at,
      ...details,
      hint: hint.filter(Boolean).join('\n'),
    });
  }

  /** Gives a failure to send the place of the write that met it. */
  private placing<T>(write: Write, sending: Promise<T>): Promise<T> {
    return sending.catch((thrown: unknown) => {
      if (!(thrown instanceof Failure)) throw thrown;
      const cause = thrown instanceof Unanswered ? 'server' : thrown.details.cause;
      throw this.failure(write, new Failure(thrown.message, { ...thrown.details, cause }));
    });
  }

  private async prepare(step: Step): Promise<Interaction | undefined> {
    const { write } = step;
    for (const search of this.interactions.openSearches(write)) {
      const id = await this.server.search(search);
      this.interactions.searched.set(search, id && `${withoutQuery(search)}/${id}`);
    }
    const [unknown] = this.interactions.targetsWithoutId(write);
    if (unknown)
      throw this.failure(
        write,
        new Failure(`the server did not give the id of the ${unknown.type} that this refers to`),
      );
    return this.interactions.for(step);
  }

  private async record(interaction: Interaction, replies: readonly EntryReply[]): Promise<void> {
    const { write } = interaction.step;
    this.taken++;
    for (const [index, resource] of write.resources.entries()) {
      const { id, status = 0 } = replies[index] ?? {};
      const { type, method, condition } = resource;
      const putAt = write.posts && method === 'PUT' && !condition ? resource.id : interaction.id;
      // A conditional create that matches need not say what it matched.
      const asks = condition && !id && !write.posts;
      this.interactions.record(
        resource,
        asks ? await this.server.search(`${type}?${condition}`) : (id ?? putAt),
        status,
      );
      const name = `${type}/${this.interactions.idOf(resource) ?? ''}`;
      if (interaction.isIncomplete) this.incomplete.add(name);
      else this.incomplete.delete(name);
    }
  }

  private canSkip({ status }: RefusedWrite): boolean {
    return this.options.allowed.includes(status) || (this.options.skipsRefused && REFUSED_FOR_GOOD.includes(status));
  }

  private skip({ step: { write }, id }: Interaction, refusal: RefusedWrite): void {
    this.skipped.push({ write, refusal });
    // With these statuses the server says that it has a resource at this id already. A 202 says that it will have.
    const isThere = id !== undefined && [202, 409, 412].includes(refusal.status);
    for (const resource of write.resources) {
      if (isThere || write.posts) this.interactions.record(resource, id ?? resource.id, refusal.status);
      else this.interactions.leaveOut(resource);
    }
  }

  /** Records every write that was taken or may be skipped, and then throws for the first of the others. */
  private async settle(sent: readonly Interaction[], outcomes: readonly WriteResult[]): Promise<void> {
    let refused: { interaction: Interaction; refusal: RefusedWrite } | undefined;
    for (const [index, interaction] of sent.entries()) {
      const outcome = outcomes[index];
      if (!outcome) continue;
      if ('replies' in outcome) await this.record(interaction, outcome.replies);
      else if (!isDone(outcome.refusal.status) && this.canSkip(outcome.refusal))
        this.skip(interaction, outcome.refusal);
      else refused ??= { interaction, refusal: outcome.refusal };
    }
    if (!refused) return;
    const { interaction, refusal } = refused;
    const failure = new Failure(refusal.message, { hint: refusal.hint });
    throw this.failure(interaction.step.write, failure, adviceFor(interaction, refusal, this.options));
  }

  /** Gives the interactions that the server did not carry out, which can safely be sent one by one. */
  private async sendBatch(all: readonly Interaction[]): Promise<readonly Interaction[]> {
    const outcomes = all[0] && (await this.placing(all[0].step.write, this.server.writeBatch(all)));
    if (!outcomes) {
      this.usesBatches = false;
      return all;
    }
    const isThrottled = (outcome?: WriteResult): boolean =>
      outcome !== undefined && 'refusal' in outcome && outcome.refusal.status === TOO_MANY_REQUESTS;
    await this.settle(
      all.filter((_, index) => !isThrottled(outcomes[index])),
      outcomes.filter((outcome) => !isThrottled(outcome)),
    );
    return all.filter((_, index) => isThrottled(outcomes[index]));
  }

  async send(steps: readonly Step[]): Promise<void> {
    const all: Interaction[] = [];
    for (const step of steps) all.push(...[(await this.prepare(step)) ?? []].flat());
    const singles = all.length > 1 && this.usesBatches ? await this.sendBatch(all) : all;
    for (const one of singles) await this.settle([one], [await this.placing(one.step.write, this.server.write(one))]);
  }
}

/** With these a server refuses a resource for what it is, and would do so again. */
const REFUSED_FOR_GOOD = [400, 403, 404, 405, 409, 410, 412, 413, 422, 501];
const SKIP = 'To go on past the resources that the server does not take, add "skip_refused: true" beside load.';

const SERVER_IDS = 'If the server does not let a client choose this id, add "ids: server" beside load.';
const UNPACK =
  'If the server does not take this Bundle whole, because of its size, its type or its references, add "unpack: true" beside load.';

export function adviceFor({ step, id }: Interaction, { status }: RefusedWrite, { serverIds }: LoadOptions): string[] {
  const { posts, resources } = step.write;
  // Under a 200, some entries of a Bundle were refused.
  if (!REFUSED_FOR_GOOD.includes(status) && !(posts && status === 200)) return [];
  const choosesIds = posts
    ? resources.some(({ method, condition }) => method === 'PUT' && !condition)
    : id !== undefined;
  const isAboutForm = status !== 403;
  return [
    ...(posts && isAboutForm ? [UNPACK] : []),
    ...(choosesIds && isAboutForm && !serverIds && (posts ?? status !== 413) ? [SERVER_IDS] : []),
    SKIP,
  ];
}
