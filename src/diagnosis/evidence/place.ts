// Where an issue is. Inferno writes each of the validator's as `Type/id: location: text`.
import { withoutVersion } from './masking.js';

export interface Place {
  /** As `Patient/123`. Absent when the message names none, or the resource has no id. */
  readonly resource?: string;
  /** As the validator wrote it. Absent in a kit's own message. */
  readonly location?: string;
  /** The steps of the location, without what tells one resource or entry from another. */
  readonly path: readonly string[];
  /** The rest of the message. */
  readonly detail: string;
}

const RESOURCE = /^([A-Z][A-Za-z]+)(\/[^\s]{0,200}?)?: /;
const LOCATION = /^([A-Z][A-Za-z]+)((?:[.[/](?:[^\s/]|\/\*[^*\n]{0,200}\*\/|\/(?!\*)){1,2000}?)?): /;

/** A contained resource's type, an extension's URL, an index, or an element with the type that was chosen for it. */
const STEP = /\/\*([A-Z]\w*)[^*]*\*\/|\[url='([^']*)'\]|\[[^\]]*\]|([\w:-]+)(?:\.ofType\((\w+)\))?/g;

const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

function stepsOf(location: string): string[] {
  return [...location.matchAll(STEP)].flatMap(([, type, url, element, choice = '']) => {
    if (url !== undefined) return `'${withoutVersion(url)}'`;
    return type ?? (element ? element + capitalized(choice) : []);
  });
}

export function placeOf(message: string): Place {
  const [prefix = '', type, id] = RESOURCE.exec(message) ?? [];
  const [written = '', root, steps] = LOCATION.exec(message.slice(prefix.length)) ?? [];
  // "Error: " is neither a resource nor a location.
  const isLocated = root !== undefined && (root === type || steps !== '');
  if (!isLocated && id === undefined) return { path: [], detail: message };

  const location = isLocated ? written.slice(0, -': '.length) : (type ?? '');
  return {
    resource: id && `${type ?? ''}${id}`,
    location,
    path: stepsOf(location),
    detail: message.slice(prefix.length + (isLocated ? written.length : 0)),
  };
}
