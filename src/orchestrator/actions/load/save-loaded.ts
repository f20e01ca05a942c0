// `save` with `loaded`: the ids that the server has for the resources in the files.
import type { ActionContext } from '../../context.js';
import { BrokeOff } from '../../endings.js';
import type { Save } from '../../../script/saves.js';
import type { Resource } from './writes.js';

export const isNamedBy = ({ loaded }: Save, { type, id, method }: Resource): boolean =>
  (method === 'PUT' || method === 'POST') && (loaded === type || loaded === `${type}/${id ?? ''}`);

export const notInFiles = ({ name, loaded, at }: Save): BrokeOff =>
  new BrokeOff(`nothing to save as ${name}: the files hold no ${loaded ?? ''}`, at);

export function saveLoaded(
  saves: readonly Save[],
  resources: readonly Resource[],
  idOf: (resource: Resource) => string | undefined,
  { saved, loadedIds }: ActionContext,
): void {
  for (const save of saves) {
    const { name, loaded = '', at } = save;
    const ids = new Set(resources.filter((resource) => isNamedBy(save, resource)).map(idOf));
    if (ids.size === 0) throw new BrokeOff(`nothing to save as ${name}: the server refused each ${loaded}`, at);
    if (ids.has(undefined))
      throw new BrokeOff(`nothing to save as ${name}: the server did not give the id of each ${loaded}`, at);
    saved.set(name, { name, value: [...ids].join(','), type: loaded.split('/')[0], isSecret: false });
  }

  // Results name the other resources too, by ids that are new on each run.
  const counts = new Map<string, number>();
  for (const resource of resources) {
    const [{ type }, value] = [resource, idOf(resource)];
    counts.set(type, (counts.get(type) ?? 0) + 1);
    const name = `${type}.${resource.id?.replace(/[^\w.-]/g, '-') ?? counts.get(type) ?? ''}`;
    if (value !== undefined && value !== resource.id) loadedIds.push({ name, value, type, isSecret: false });
  }
}
