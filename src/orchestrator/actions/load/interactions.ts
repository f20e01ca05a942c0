// Turns a step into the FHIR interaction that does it, with the ids that the server has given so far.
import { uriEscape } from '../../../support/encodings.js';
import { isSearch, type Catalog } from './catalog.js';
import { nameOfResource } from './namesakes.js';
import type { Step } from './plan.js';
import { linksIn, parseExactly, unlink, withReferences } from './resource-json.js';
import type { Spool } from './spool.js';
import type { LoadOptions, Resource, Write } from './writes.js';

export interface Interaction {
  readonly step: Step;
  readonly method: 'POST' | 'PUT';
  /** Relative to the FHIR base. It is empty for a transaction or batch. */
  readonly url: string;
  readonly ifNoneExist?: string;
  readonly body: string;
  /** Set when the URL says it. */
  readonly id?: string;
  /** In a cycle: the body leaves out a reference whose target is not written yet. */
  readonly isIncomplete?: boolean;
}

/** What a reference to a resource that the server refused turns into. */
const LEFT_OUT = Symbol('left out');

/** What the earlier `load` entries of a script made of each name in their files. */
export type EarlierLoads = Map<string, string | typeof LEFT_OUT>;

/** The references of a write that we resolve. The server resolves those in a Bundle that is posted whole. */
const targetsOf = (write: Write): string[] => (write.posts ? [] : write.resources.flatMap(({ targets }) => targets));

export class Interactions {
  /** By their first copies. */
  private readonly refused = new Set<Resource>();
  /** The server's id, by a resource's first copy. It is `undefined` if the server took the write and did not say. */
  private readonly ids = new Map<Resource, string | undefined>();
  /** Conditional creates that found their resource on the server, which must then stay as it is. */
  private readonly found = new Set<Write>();
  /** `Type/id` by search, for references that the files do not resolve. */
  readonly searched = new Map<string, string | undefined>();

  constructor(
    private readonly catalog: Catalog,
    private readonly spool: Spool,
    private readonly options: LoadOptions,
    private readonly earlier: EarlierLoads,
  ) {}

  /** If an earlier copy was taken, the server still has that one. */
  leaveOut(resource: Resource): void {
    if (this.idOf(resource) === undefined) this.refused.add(this.catalog.firstCopyOf(resource));
  }

  wasLeftOut(resource: Resource): boolean {
    return this.refused.has(this.catalog.firstCopyOf(resource)) && this.idOf(resource) === undefined;
  }

  /** Lets the script's later entries refer to these resources. */
  remember(resources: readonly Resource[]): void {
    for (const resource of resources) {
      const id = this.idOf(resource);
      const outcome = this.wasLeftOut(resource) ? LEFT_OUT : id && `${resource.type}/${id}`;
      const names = [
        resource.fullUrl,
        resource.id && nameOfResource(resource),
        resource.id && `urn:uuid:${resource.id}`,
      ];
      for (const name of names) if (name && outcome) this.earlier.set(name, outcome);
    }
  }

  idOf(resource: Resource): string | undefined {
    return this.ids.get(this.catalog.firstCopyOf(resource));
  }

  record(resource: Resource, id: string | undefined, status: number): void {
    this.ids.set(this.catalog.firstCopyOf(resource), id ?? this.idOf(resource));
    if (resource.condition && resource.method === 'POST' && status === 200)
      this.found.add(this.catalog.writeOf(resource));
  }

  /** The searches in a write's references that only the server can answer, and that it has not been asked. */
  openSearches(write: Write): string[] {
    return targetsOf(write).filter(
      (each) => isSearch(each) && !this.searched.has(each) && !this.catalog.find(each, write),
    );
  }

  /** The resources that a write refers to, which the server took without giving their ids. */
  targetsWithoutId(write: Write): Resource[] {
    return targetsOf(write)
      .flatMap((target) => this.catalog.find(target, write) ?? [])
      .filter((resource) => this.ids.has(resource) && !this.idOf(resource));
  }

  /** What a reference must say, or `undefined` while its target is not written. */
  private resolve(target: string, write: Write): string | typeof LEFT_OUT | undefined {
    const resource = this.catalog.find(target, write);
    if (!resource) return this.searched.get(target) ?? this.earlier.get(target) ?? target;
    if (this.wasLeftOut(resource)) return LEFT_OUT;
    const id = this.idOf(resource);
    if (id === undefined) return undefined;
    const resolved = `${resource.type}/${id}`;
    return target.startsWith(`${resolved}/_history/`) ? target : resolved;
  }

  private requestFor({ completes, write }: Step, resource: Resource): Omit<Interaction, 'step' | 'body'> {
    const { type, method } = resource;
    const asReference = (target: string): string | undefined => {
      const resolved = this.resolve(target, write);
      return resolved === LEFT_OUT ? undefined : resolved;
    };
    const condition = resource.condition && withReferences(resource.condition, asReference);
    if (condition && !completes)
      return method === 'PUT'
        ? { method, url: `${type}?${condition}` }
        : { method: 'POST', url: type, ifNoneExist: condition };
    const keepsId = !this.options.serverIds && !this.catalog.hasClashingId(resource);
    const id = this.idOf(resource) ?? (keepsId ? resource.id : undefined);
    return id === undefined ? { method: 'POST', url: type } : { method: 'PUT', url: `${type}/${uriEscape(id)}`, id };
  }

  /** The text as it is in the file, unless the id or a reference must change. */
  private bodyFor(write: Write, resource: Resource, id: string | undefined): string {
    const text = this.spool.textOf(write);
    const keepsReferences = resource.targets.every((target) => this.resolve(target, write) === target);
    // An entry's id may stand only in its request's URL.
    if (keepsReferences && id === resource.id && !write.entry) return text;
    const { json, write: stringify } = parseExactly(text);
    for (const link of linksIn(json)) {
      const resolved = this.resolve(link.target, write);
      if (resolved === undefined) unlink(link, 'Not loaded yet');
      else if (resolved === LEFT_OUT) unlink(link, 'Not loaded');
      else link.element[link.key] = resolved;
    }
    return stringify({ ...json, id });
  }

  /** Nothing, if the step has become needless. */
  for(step: Step): Interaction | undefined {
    const { write } = step;
    const [resource] = write.resources;
    if (write.posts || !resource) return { step, method: 'POST', url: '', body: this.spool.textOf(write) };
    if (step.completes && (this.found.has(write) || this.wasLeftOut(resource))) return undefined;
    const request = this.requestFor(step, resource);
    const isIncomplete = resource.targets.some((target) => this.resolve(target, write) === undefined);
    return { step, ...request, isIncomplete, body: this.bodyFor(write, resource, request.id) };
  }
}
