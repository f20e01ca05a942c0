import { RubyRegex } from '../ruby-regex/ruby-regex.js';
import { Failure, type Details } from '../support/problem.js';
import { child, entriesOf, textOf, type Node, type Text } from './node.js';

/** An entry of a request's `save`. It has a `path` or a `header`, or else a `pattern` alone. */
export interface Save {
  readonly name: string;
  readonly at: Details;
  readonly path?: string;
  readonly header?: string;
  readonly pattern?: RubyRegex;
}

function readPattern({ text, at }: Text): RubyRegex {
  const [, source = text, flags = ''] = /^\/(.*)\/([imx]*)$/s.exec(text) ?? [];
  return new RubyRegex(source, flags, at);
}

function readSave({ name, node }: { name: Text; node: Node }): Save {
  if (!/^[\w-]+$/.test(name.text))
    throw new Failure('the name of a saved value may hold only letters, digits, _ and -', name.at);
  const path = node.kind === 'scalar' ? node.text.trim() : textOf(node, 'json')?.text.trim();
  const [header, pattern] = [textOf(node, 'header')?.text.trim(), textOf(node, 'pattern')];
  if (path ? header : !(header ?? pattern))
    throw new Failure(`${name.text} needs either a path into the JSON reply or a header`, name.at);
  return { name: name.text, at: name.at, path, header, pattern: pattern && readPattern(pattern) };
}

/** It throws for the first that is wrong. */
export const savesOf = (request: Node): Save[] => entriesOf(child(request, 'save')).map(readSave);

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
