// Where an issue is. Inferno writes each of the validator's as `Type/id: location: text`.
import { withoutVersion } from './masking.js';

export interface Place {
  /** As `Patient/123`. Absent when the message names none, or the resource has no id. */
  readonly resource?: string;
  /** As the validator wrote it. Absent in a kit's own message. */
  readonly location?: string;
  /** The steps of the location, without what tells one resource or entry from another. */
  readonly path: readonly string[];
  /** What a kit put before the validator's message, as in "(Request 1) ". */
  readonly prefix?: string;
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

function placeAtStart(message: string): Place {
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

/** After a prefix, only a resource with a location of the same type is taken for the start of the validator's message. */
const AFTER_PREFIX = /(?<=^[^\n]{1,120}[ \n])([A-Z][A-Za-z]+)(?:\/\S{0,200}?)?: \1[.[:]/;

export function placeOf(message: string): Place {
  const place = placeAtStart(message);
  const start = place.location === undefined ? message.slice(0, 500).search(AFTER_PREFIX) : -1;
  return start < 0 ? place : { ...placeAtStart(message.slice(start)), prefix: message.slice(0, start) };
}
