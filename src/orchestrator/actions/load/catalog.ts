// Finds the resource in the files that a reference means.
import { unescape } from 'node:querystring';
import { documentOf, type Resource, type Write } from './writes.js';

const withoutVersion = (target: string): string => target.replace(/\/_history\/[^/]+$/, '');

export const isSearch = (target: string): boolean => /^[A-Z][A-Za-z]+\?./.test(target);

/** The files may hold a resource several times. Its first copy stands for all of them. */
export class Catalog {
  private readonly writes = new Map<Resource, Write>();
  private readonly firstCopies = new Map<Resource, Resource>();
  /** By `Type/id`, by `fullUrl`, and by the search of a conditional write. */
  private readonly byName = new Map<string, Resource>();
  /** By `Type/id` and `fullUrl`, within a Bundle that gives that name to another resource than `byName` has. */
  private readonly byNameInBundle = new Map<string, Resource>();
  /** By search. `null` says that several match. */
  private readonly bySearch = new Map<string, Resource | null>();
  /** Created by POST, under an id that another resource of the files has too. */
  private readonly clashing = new Set<Resource>();

  constructor(writes: readonly Write[]) {
    const targets = writes.flatMap(({ resources }) => resources.flatMap((resource) => resource.targets));
    const searches = new Set(targets.filter(isSearch).map((target) => unescape(target)));
    const uuids = new Set(targets.filter((target) => target.startsWith('urn:uuid:')));
    for (const write of writes) for (const resource of write.resources) this.add(resource, write, searches, uuids);
  }

  private earlierCopy(resource: Resource, write: Write): Resource | undefined {
    const { type, id, condition, method, fullUrl } = resource;
    if (condition) return this.byName.get(unescape(`${type}?${condition}`));
    const namesake = id === undefined ? undefined : this.byName.get(`${type}/${id}`);
    if (!namesake) return undefined;
    if (method !== 'POST' && namesake.method !== 'POST') return namesake;
    // The id of a POST means nothing to a server, so Bundles use the same ones for different resources.
    const isPosted = Boolean(write.posts ?? this.writeOf(namesake).posts);
    if (fullUrl !== undefined && fullUrl === namesake.fullUrl && !isPosted) return namesake;
    this.clashing.add(method === 'POST' ? resource : namesake);
    return undefined;
  }

  private add(resource: Resource, write: Write, searches: Set<string>, uuids: Set<string>): void {
    const { type, id, fullUrl, condition, identifiers } = resource;
    this.writes.set(resource, write);
    const first = this.earlierCopy(resource, write) ?? resource;
    if (first !== resource) this.firstCopies.set(resource, first);

    const uuid = `urn:uuid:${id ?? ''}`;
    const names = [id && `${type}/${id}`, fullUrl, uuids.has(uuid) && uuid, condition && `${type}?${condition}`];
    for (const name of names.flatMap((each) => (each ? unescape(each) : []))) {
      const known = this.byName.get(name);
      if (known && known !== first) this.byNameInBundle.set(`${documentOf(write)} ${name}`, first);
      if (!known || (this.clashing.has(known) && resource.method === 'PUT')) this.byName.set(name, first);
    }
    const values = identifiers.flatMap((identifier) => [identifier, identifier.replace(/^[^|]*\|/, '')]);
    for (const search of [`${type}?_id=${id ?? ''}`, ...values.map((value) => `${type}?identifier=${value}`)]) {
      if (!searches.has(search)) continue;
      const known = this.bySearch.get(search);
      this.bySearch.set(search, known === undefined || known === first ? first : null);
    }
  }

  firstCopyOf(resource: Resource): Resource {
    return this.firstCopies.get(resource) ?? resource;
  }

  /** Whether a PUT at its id could overwrite another resource of the files. */
  hasClashingId(resource: Resource): boolean {
    return this.clashing.has(resource);
  }

  writeOf(resource: Resource): Write {
    const write = this.writes.get(resource);
    if (!write) throw new Error('this resource is not in the catalog');
    return write;
  }

  find(target: string, from?: Write): Resource | undefined {
    const name = unescape(withoutVersion(target));
    const inBundle = from && this.byNameInBundle.get(`${documentOf(from)} ${name}`);
    return inBundle ?? this.byName.get(name) ?? this.bySearch.get(name) ?? undefined;
  }
}
