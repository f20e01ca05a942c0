// A path into JSON, such as `entry.0.resource.id`, which may also be written `$.entry[0].resource.id`.
import { tryJson } from './values.js';

export const keysOfPath = (path: string): string[] =>
  path
    .replace(/\[(\d+)\]/g, '.$1')
    .replace(/^\$?\./, '')
    .split('.');

/** How far a path led: to `value` in `parent`, or to a `parent` that lacks the key at the index `missingAt`. */
export type PathEnd = { readonly parent: unknown } & ({ readonly value: unknown } | { readonly missingAt: number });

/** A text on the way that holds JSON is read as that, since Inferno stores credentials so. */
export function followPath(root: unknown, keys: readonly string[]): PathEnd {
  let end: PathEnd = { parent: undefined, value: root };
  for (const [index, key] of keys.entries()) {
    const parent: unknown = typeof end.value === 'string' ? tryJson(end.value) : end.value;
    const fields = new Map<string, unknown>(typeof parent === 'object' && parent ? Object.entries(parent) : []);
    if (!fields.has(key)) return { parent, missingAt: index };
    end = { parent, value: fields.get(key) };
  }
  return end;
}
