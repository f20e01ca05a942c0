// Finds, in a reply, the resource that a test finds fault with, and in that the element that its error names.
import { findNodeAtLocation, parseTree, type Node } from 'jsonc-parser';
import { layOutJson } from '../../support/json.js';
import { lineAt } from '../../support/text-file.js';
import { missingElementsIn, resourceIn } from './kit-messages.js';
import type { Issue } from './issue.js';
import { groupTypeOf, type TestFacts } from './suite-tests.js';

export interface FaultyResource {
  /** As `Patient/123`. */
  readonly label: string;
  /** Its JSON, laid out. An ellipsis stands for what is left out of a long one. */
  readonly text: string;
  /** The validation error, or the test's message. Absent for a resource that lacks must-support elements. */
  readonly error?: string;
  /** From 1: the element that the error names, or the nearest one above it that is there. */
  readonly markedLines?: { readonly first: number; readonly last: number };
  /** What the suite or the test's messages say that a slice needs. */
  readonly sliceRules?: readonly string[];
}

const MOST_LINES = 300;
const LONGEST_LINE = 300;
const MOST_RULES = 5;

const textAt = (node: Node, key: string): unknown => findNodeAtLocation(node, [key])?.value;

function resourcesIn(reply: Node): Node[] {
  const entries = findNodeAtLocation(reply, ['entry'])?.children ?? [];
  return [reply, ...entries.flatMap((entry) => findNodeAtLocation(entry, ['resource']) ?? [])];
}

const labelOf = (resource: Node): string =>
  [textAt(resource, 'resourceType'), textAt(resource, 'id')].filter(Boolean).join('/');

/** The resources in a Bundle, which may be cut short, as in `Patient/123`. */
export function labelsOfEntries(body: string): string[] {
  const reply = parseTree(body);
  return reply?.type === 'object' ? resourcesIn(reply).slice(1).map(labelOf) : [];
}

/** A comment that names an inner resource, an extension's URL, an index, or an element with the type chosen for it. */
const STEP = /\/\*[^*]*\*\/|\[url='([^']*)'\]|\[(\d+)\]|\[x\]|(\w+)(?::[\w-]+)?(?:\.ofType\((\w+)\))?/g;

function childNamed(parent: Node, name: string, type: string): Node | undefined {
  const object = parent.type === 'array' ? parent.children?.[0] : parent;
  const choice = new RegExp(`^${name}${type ? `${type.charAt(0).toUpperCase()}${type.slice(1)}$` : '[A-Z]'}`);
  const named = (fits: (key: string) => boolean): Node | undefined =>
    object?.children?.find(({ children }) => fits(String(children?.[0]?.value)))?.children?.[1];
  return named((key) => key === name) ?? named((key) => choice.test(key));
}

function elementAt(resource: Node, location: string): Node | undefined {
  let element = resource;
  for (const [, url, index, name, type = ''] of [...location.matchAll(STEP)].slice(1)) {
    let next: Node | undefined = element;
    if (name) next = childNamed(element, name, type);
    else if (url) next = element.children?.find((item) => textAt(item, 'url') === url);
    else if (index && element.type === 'array') next = element.children?.[Number(index)];
    if (!next) break;
    element = next;
  }
  return element === resource ? undefined : element;
}

/** The lines around the mark, each cut to a length that can be read. */
function excerpt(text: string, element: Node | undefined): Pick<FaultyResource, 'text' | 'markedLines'> {
  const lines = text.split('\n').map((line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line));
  const first = element ? lineAt(text, element.offset) : 1;
  const start = lines.length > MOST_LINES ? Math.max(0, first - MOST_LINES / 2) : 0;
  const end = start + MOST_LINES;
  const before = start > 0 ? ['…'] : [];
  const shift = before.length - start;
  return {
    text: [...before, ...lines.slice(start, end), ...(end < lines.length ? ['…'] : [])].join('\n'),
    markedLines: element && {
      first: first + shift,
      last: Math.min(lineAt(text, element.offset + element.length), end) + shift,
    },
  };
}

/** The sentences and list items that name one of the slices and say more than its name. */
function sliceRulesOf({ runnable, result }: TestFacts, complaints: readonly string[]): string[] {
  const slices = complaints.flatMap((text) => [...text.matchAll(/[a-z\]]:([A-Za-z][\w-]+)/g)].map(([, name]) => name));
  const texts = [
    ...(runnable?.description?.split(/\n\s*(?:\n|[*-] )/) ?? []),
    ...(result.messages ?? []).map(({ message }) => message),
  ];
  const isRule = (text: string): boolean =>
    /\w\s+\w/.test(text) &&
    !complaints.includes(text) &&
    slices.some((name) => new RegExp(`[:'"\`]${name ?? ''}\\b`).test(text));
  return [...new Set(texts.filter(isRule).map((text) => text.replace(/\s+/g, ' ').trim()))].slice(0, MOST_RULES);
}

function shown(body: string, resource: Node, error: Issue | undefined, sliceRules: string[]): FaultyResource {
  const text = layOutJson(body.slice(resource.offset, resource.offset + resource.length));
  const tree = error?.location ? parseTree(text) : undefined;
  return {
    label: labelOf(resource),
    ...excerpt(text, tree && elementAt(tree, error?.location ?? '')),
    error: error?.text,
    sliceRules: sliceRules.length > 0 ? sliceRules : undefined,
  };
}

/** It has a validation error, names a resource, or misses must-support elements. */
export const blamesResource = ({ errors, summary }: TestFacts): boolean =>
  errors.some(({ location }) => location) || Boolean(resourceIn(summary) ?? missingElementsIn(summary));

/** Nothing, unless the reply has the resource that the test blames. */
export function faultyResourceOf(test: TestFacts, body: string): FaultyResource | undefined {
  const missing = missingElementsIn(test.summary);
  const errors = test.errors.filter(({ location }) => location);
  const reply = parseTree(body);
  const resources = reply?.type === 'object' ? resourcesIn(reply) : [];
  const ofType = (type?: string): Node[] => resources.filter((resource) => textAt(resource, 'resourceType') === type);

  for (const error of errors) {
    const named = error.resource;
    const unnamed = ofType(/^\w+/.exec(error.location ?? '')?.[0]);
    const resource = named ? resources.find((each) => labelOf(each) === named) : unnamed.length === 1 && unnamed[0];
    if (resource) return shown(body, resource, error, sliceRulesOf(test, [error.text]));
  }
  const named = resources.find((each) => labelOf(each) === resourceIn(test.summary));
  if (named && !missing) return shown(body, named, test.summary, []);
  // No resource that the test saw has the elements, so any of them shows it.
  const [lacking] = missing ? ofType(groupTypeOf(test)) : [];
  return lacking && shown(body, lacking, undefined, sliceRulesOf(test, [test.summary.text]));
}
