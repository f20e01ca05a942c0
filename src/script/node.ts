import { rubyJson } from '../support/encodings.js';
import type { Details } from '../support/problem.js';

export interface Scalar {
  kind: 'scalar';
  at: Details;
  /** As written: `5.10` stays `5.10`. */
  text: string;
  plain: boolean;
}
export interface List {
  kind: 'list';
  at: Details;
  items: Node[];
}
export interface Mapping {
  kind: 'mapping';
  at: Details;
  entries: Map<string, { keyAt: Details; node: Node }>;
}
export type Node = Scalar | List | Mapping;

/** A value and where it is written. */
export interface Text {
  text: string;
  at: Details;
}

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;
const BOOLEAN = /^(?:true|false)$/i;

export const isNull = (node: Node): boolean => node.kind === 'scalar' && node.plain && /^(?:~|null|)$/i.test(node.text);

export function child(node: Node | undefined, key: string): Node | undefined {
  const found = node?.kind === 'mapping' ? node.entries.get(key)?.node : undefined;
  return found && !isNull(found) ? found : undefined;
}

export function keyAt(node: Node, key: string): Details {
  return (node.kind === 'mapping' ? node.entries.get(key)?.keyAt : undefined) ?? node.at;
}

/** The scalar under `key`, unless it is blank. */
export function textOf(node: Node | undefined, key: string): Text | undefined {
  const found = child(node, key);
  return found?.kind === 'scalar' && found.text.trim() !== '' ? found : undefined;
}

/** A list's items; a lone value counts as a list of one. */
export const itemsOf = (node: Node | undefined): Node[] => (node?.kind === 'list' ? node.items : node ? [node] : []);

export function entriesOf(node: Node | undefined): { name: Text; node: Node }[] {
  if (node?.kind !== 'mapping') return [];
  return [...node.entries].map(([text, entry]) => ({ name: { text, at: entry.keyAt }, node: entry.node }));
}

export function scalarsOf(node: Node): Scalar[] {
  if (node.kind === 'scalar') return [node];
  return (node.kind === 'list' ? node.items : entriesOf(node).map((entry) => entry.node)).flatMap(scalarsOf);
}

/** JSON in the order written. `fill` rewrites each string before it is escaped. */
export function toJson(node: Node, fill = (text: string): string => text): string {
  if (node.kind === 'list') return `[${node.items.map((item) => toJson(item, fill)).join(',')}]`;
  if (node.kind === 'mapping') {
    const pairs = entriesOf(node).map((entry) => `${rubyJson(fill(entry.name.text))}:${toJson(entry.node, fill)}`);
    return `{${pairs.join(',')}}`;
  }
  if (isNull(node)) return 'null';
  const isLiteral = node.plain && (NUMBER.test(node.text) || BOOLEAN.test(node.text));
  return isLiteral ? node.text.toLowerCase() : rubyJson(fill(node.text));
}

/** The text that Inferno receives for an input written as `node`. */
export function inputText(node: Node, fill = (text: string): string => text): string {
  return node.kind !== 'scalar' ? toJson(node, fill) : isNull(node) ? '' : fill(node.text);
}
