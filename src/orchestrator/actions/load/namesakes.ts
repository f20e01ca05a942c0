// Two exports may each have a `Patient/1`. This tells such resources from copies of one resource.
import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '../../../support/lists.js';
import { asRecord } from '../../../support/values.js';
import type { Json } from './resource-json.js';
import type { Resource, Write } from './writes.js';

export const nameOfResource = ({ type, id }: Resource): string => `${type}/${id ?? ''}`;

const contentOf = (text: string): Json => ({ ...asRecord(text), id: undefined, meta: undefined, text: undefined });

/**
 * The resources that are not the one which an earlier file has under the same id. They share no identifier with it, and
 * either say something else, or refer to such a resource. Within one file, a later copy is a newer version.
 */
export function findNamesakes(writes: readonly Write[], textOf: (write: Write) => string): Set<Resource> {
  const loose = writes.flatMap((write) => {
    const [resource] = write.resources;
    return !write.posts && resource?.id && resource.method === 'PUT' && !resource.condition ? { write, resource } : [];
  });
  const suspects = [...groupBy(loose, ({ resource }) => nameOfResource(resource)).values()].flatMap(
    ([first, ...later]) =>
      later.flatMap((copy) => {
        const sharesIdentifier = copy.resource.identifiers.some((own) => first?.resource.identifiers.includes(own));
        return first && !sharesIdentifier && copy.write.file !== first.write.file
          ? { ...copy, first: first.write }
          : [];
      }),
  );
  const differing = suspects.filter(
    ({ write, first }) => !isDeepStrictEqual(contentOf(textOf(write)), contentOf(textOf(first))),
  );

  const referrers = groupBy(
    suspects.flatMap(({ resource }) => resource.targets.map((target) => ({ resource, target }))),
    ({ target }) => target,
  );
  const namesakes = new Set(differing.map(({ resource }) => resource));
  // A set is iterated to its end, so the referrers of each one added are looked at too.
  for (const namesake of namesakes) {
    for (const { resource } of referrers.get(nameOfResource(namesake)) ?? []) namesakes.add(resource);
    referrers.delete(nameOfResource(namesake));
  }
  return namesakes;
}
