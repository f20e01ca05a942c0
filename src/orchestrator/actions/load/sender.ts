// Sends the steps of a load, and keeps the ids that the server gives.
import type { Node } from '../../../script/node.js';
import { withoutQuery } from '../../../support/http/urls.js';
import { Failure } from '../../../support/problem.js';
import { plural } from '../../../support/text.js';
import { BrokeOff, Unanswered } from '../../endings.js';
import type { EntryReply } from '../../http/batch.js';
import type { FhirClient, RefusedWrite, WriteResult } from './fhir-client.js';
import type { Interaction, Interactions } from './interactions.js';
import type { Step } from './plan.js';
import { placeInFiles, type LoadOptions, type Write } from './writes.js';

export class Sender {
  /** How many writes the server has taken. */
  taken = 0;
  /** As `Type/id`: the resources that the server has without a reference that closes a cycle. */
  private readonly incomplete = new Set<string>();
  private usesBatches = true;

  constructor(
    private readonly server: FhirClient,
    private readonly interactions: Interactions,
    private readonly options: LoadOptions,
    private readonly entry: Node,
  ) {}

  private failure(write: Write, { message, details }: Failure, advice: string[] = []): BrokeOff {
    const [example] = this.incomplete;
    const hint = [
      details.hint,
      ...advice,
      `The server had taken ${plural(this.taken, 'write')} when the load stopped.`,
      example &&
        `It may hold ${plural(this.incomplete.size, 'resource')}, such as ${example}, without a reference that closes a cycle.`,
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
        asks ? await this.server.search(`${type}?${condition}`) : (putAt ?? id),
        status,
      );
      const name = `${type}/${this.interactions.idOf(resource) ?? ''}`;
      if (interaction.isIncomplete) this.incomplete.add(name);
      else this.incomplete.delete(name);
    }
  }

  /** Records every write that was taken, and then throws for the first that was refused. */
  private async settle(sent: readonly Interaction[], outcomes: readonly WriteResult[]): Promise<void> {
    let refused: { interaction: Interaction; refusal: RefusedWrite } | undefined;
    for (const [index, interaction] of sent.entries()) {
      const outcome = outcomes[index];
      if (outcome && 'refusal' in outcome) refused ??= { interaction, refusal: outcome.refusal };
      else if (outcome) await this.record(interaction, outcome.replies);
    }
    if (!refused) return;
    const { interaction, refusal } = refused;
    const failure = new Failure(refusal.message, { hint: refusal.hint });
    throw this.failure(interaction.step.write, failure, adviceFor(interaction, refusal, this.options));
  }

  async send(steps: readonly Step[]): Promise<void> {
    const all: Interaction[] = [];
    for (const step of steps) all.push(...[(await this.prepare(step)) ?? []].flat());
    const [first] = all;
    if (first && all.length > 1 && this.usesBatches) {
      const outcomes = await this.placing(first.step.write, this.server.writeBatch(all));
      if (outcomes) return this.settle(all, outcomes);
      this.usesBatches = false;
    }
    for (const one of all) await this.settle([one], [await this.placing(one.step.write, this.server.write(one))]);
  }
}

/** With these a server refuses a request for what it is, not for who sent it or when. */
const REFUSED_AS_SUCH = [200, 400, 404, 405, 409, 412, 413, 422, 501];

const SERVER_IDS = 'If the server does not let a client choose this id, add "ids: server" beside load.';
const UNPACK =
  'If the server does not take this Bundle whole, because of its size, its type or its references, add "unpack: true" beside load.';

export function adviceFor({ step, id }: Interaction, { status }: RefusedWrite, { serverIds }: LoadOptions): string[] {
  const { posts, resources } = step.write;
  if (!REFUSED_AS_SUCH.includes(status)) return [];
  if (!posts) return id !== undefined && !serverIds && status !== 413 ? [SERVER_IDS] : [];
  const choosesIds = resources.some(({ method, condition }) => method === 'PUT' && !condition);
  return choosesIds ? [UNPACK, SERVER_IDS] : [UNPACK];
}
