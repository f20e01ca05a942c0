// Finds the resource in the files that a reference means.
import { unescape } from 'node:querystring';
import { Failure } from '../../../support/problem.js';
import { commonStart } from '../../../support/text.js';
import { documentOf, type Resource, type Write } from './writes.js';

const withoutVersion = (target: string): string => target.replace(/\/_history\/[^/]+$/, '');

export const isSearch = (target: string): boolean => /^[A-Z][A-Za-z]+\?./.test(target);

const putFirst = (a: Resource, b: Resource): number => Number(b.method === 'PUT') - Number(a.method === 'PUT');

/** The files may hold a resource several times. Its first copy stands for all of them. */
export class Catalog {
  private readonly writes = new Map<Resource, Write>();
  private readonly firstCopies = new Map<Resource, Resource>();
  /** By `Type/id`, by `fullUrl`, and by the search of a conditional write. Different resources may have one name. */
  private readonly byName = new Map<string, Set<Resource>>();
  /** The same by the document too, which is what a name within a Bundle means. */
  private readonly byNameInDocument = new Map<string, Resource>();
  /** By search. `null` says that several match. */
  private readonly bySearch = new Map<string, Resource | null>();
  /** Created by POST, under an id that another resource of the files has too. */
  private readonly clashing = new Set<Resource>();

  /** `namesakes` are no copies of the earlier resources with their ids. */
  constructor(
    writes: readonly Write[],
    private readonly namesakes: ReadonlySet<Resource> = new Set(),
  ) {
    const targets = writes.flatMap(({ resources }) => resources.flatMap((resource) => resource.targets));
    const searches = new Set(targets.filter(isSearch).map((target) => unescape(target)));
    const uuids = new Set(targets.filter((target) => target.startsWith('urn:uuid:')));
    for (const write of writes) for (const resource of write.resources) this.add(resource, write, searches, uuids);
  }

  private earlierCopy(resource: Resource, write: Write): Resource | undefined {
    const { type, id, condition, method, fullUrl } = resource;
    const [sameCondition] = (condition && this.byName.get(unescape(`${type}?${condition}`))) || [];
    if (condition) return sameCondition;
    const named = (id && this.byName.get(`${type}/${id}`)) || [];
    const [namesake] = method === 'PUT' ? [...named].sort(putFirst) : named;
    if (!namesake || this.namesakes.has(resource)) return undefined;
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
      const known = this.byName.get(name) ?? new Set();
      if (write.entry ?? write.posts) this.byNameInDocument.set(`${documentOf(write)} ${name}`, first);
      this.byName.set(name, known.add(first));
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

  /** Of several resources with one name: the only one that keeps its id, or else the one whose path is most like the referrer's. */
  private choose(named: readonly Resource[], name: string, from: Write): Resource | undefined {
    const put = named.filter(({ method }) => method === 'PUT');
    const nearness = (resource: Resource): number => commonStart([from.file, this.writeOf(resource).file]).length;
    const [nearest, next] = (put.length > 0 ? put : named).toSorted((a, b) => nearness(b) - nearness(a));
    if (nearest && next && nearness(nearest) === nearness(next))
      throw new Failure(
        `${name} may mean the resource in ${this.writeOf(nearest).file}, or the one in ${this.writeOf(next).file}`,
        {
          file: from.file,
          line: from.line,
          hint: 'Put each set of files in a folder of its own.',
        },
      );
    return nearest;
  }

  find(target: string, from: Write): Resource | undefined {
    const name = unescape(withoutVersion(target));
    const named = this.byName.get(name);
    if (!named) return this.bySearch.get(name) ?? undefined;
    if (named.size === 1) return named.values().next().value;
    return this.byNameInDocument.get(`${documentOf(from)} ${name}`) ?? this.choose([...named], name, from);
  }
}
