// Turns a step into the FHIR interaction that does it, with the ids that the server has given so far.
import { isSearch, type Catalog } from './catalog.js';
import type { Step } from './plan.js';
import { linksIn, parseExactly, unlink } from './resource-json.js';
import type { Spool } from './spool.js';
import type { LoadOptions, Resource, Write } from './writes.js';
import { uriEscape } from '../../../support/encodings.js';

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

export class Interactions {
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
  ) {}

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
    const targets = write.posts ? [] : write.resources.flatMap((resource) => resource.targets);
    return targets.filter((each) => isSearch(each) && !this.searched.has(each) && !this.catalog.find(each, write));
  }

  /** The resources that a write refers to, which the server took without giving their ids. */
  targetsWithoutId(write: Write): Resource[] {
    const targets = write.posts ? [] : write.resources.flatMap((resource) => resource.targets);
    return targets
      .flatMap((target) => this.catalog.find(target, write) ?? [])
      .filter((resource) => this.ids.has(resource) && !this.idOf(resource));
  }

  /** What a reference must say, or `undefined` while its target is not written. */
  private resolve(target: string, write: Write): string | undefined {
    const resource = this.catalog.find(target, write);
    if (!resource) return this.searched.get(target) ?? target;
    const id = this.idOf(resource);
    if (id === undefined) return undefined;
    const resolved = `${resource.type}/${id}`;
    return target.startsWith(`${resolved}/_history/`) ? target : resolved;
  }

  private requestFor({ completes }: Step, resource: Resource): Omit<Interaction, 'step' | 'body'> {
    const { type, method, condition } = resource;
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
      if (resolved === undefined) unlink(link);
      else link.element[link.key] = resolved;
    }
    return stringify({ ...json, id });
  }

  /** Nothing, if the step has become needless. */
  for(step: Step): Interaction | undefined {
    const { write } = step;
    const [resource] = write.resources;
    if (write.posts || !resource) return { step, method: 'POST', url: '', body: this.spool.textOf(write) };
    if (step.completes && this.found.has(write)) return undefined;
    const request = this.requestFor(step, resource);
    const isIncomplete = resource.targets.some((target) => this.resolve(target, write) === undefined);
    return { step, ...request, isIncomplete, body: this.bodyFor(write, resource, request.id) };
  }
}
