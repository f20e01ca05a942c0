import { RubyRegex } from './ruby-regex/ruby-regex.js';
import { Failure, type Details } from '../support/problem.js';
import { child, entriesOf, textOf, type Node, type Text } from './node.js';

/** An entry of a request's `save`. It has a `path` or a `header`, or else a `pattern` or `loaded` alone. */
export interface Save {
  readonly name: string;
  readonly at: Details;
  readonly path?: string;
  readonly header?: string;
  readonly pattern?: RubyRegex;
  /** `Type` or `Type/id`, in the files of `load`. */
  readonly loaded?: string;
}

function readPattern({ text, at }: Text): RubyRegex {
  const [, source = text, flags = ''] = /^\/(.*)\/([imx]*)$/s.exec(text) ?? [];
  return new RubyRegex(source, flags, at);
}

function readLoaded(name: Text, node: Node): Save {
  const loaded = textOf(node, 'loaded')?.text.trim() ?? '';
  if (entriesOf(node).length === 1 && /^[A-Z][A-Za-z]+(\/[^/\s]+)?$/.test(loaded))
    return { name: name.text, at: name.at, loaded };
  throw new Failure(`beside load, ${name.text} needs { loaded: TYPE } or { loaded: TYPE/ID }`, name.at);
}

function readSave({ name, node }: { name: Text; node: Node }, isOfLoad: boolean): Save {
  if (!/^[\w-]+$/.test(name.text))
    throw new Failure('the name of a saved value may hold only letters, digits, _ and -', name.at);
  if (isOfLoad) return readLoaded(name, node);
  if (child(node, 'loaded')) throw new Failure('loaded goes only in the save of an entry with load', name.at);
  const path = node.kind === 'scalar' ? node.text.trim() : textOf(node, 'json')?.text.trim();
  const [header, pattern] = [textOf(node, 'header')?.text.trim(), textOf(node, 'pattern')];
  if (path ? header : !(header ?? pattern))
    throw new Failure(`${name.text} needs either a path into the JSON reply or a header`, name.at);
  return { name: name.text, at: name.at, path, header, pattern: pattern && readPattern(pattern) };
}

/** It throws for the first that is wrong. */
export const savesOf = (request: Node): Save[] =>
  entriesOf(child(request, 'save')).map((save) => readSave(save, Boolean(child(request, 'load'))));

export const savedNames = (request: Node): string[] => entriesOf(child(request, 'save')).map(({ name }) => name.text);

export interface SavedValue {
  readonly name: string;
  readonly value: string;
  /** The resource type that the reply gave it as the id of. */
  readonly type?: string;
  readonly isSecret: boolean;
  /** For a header's value, which may be a relative URL: what it is relative to. */
  readonly base?: URL;
}
