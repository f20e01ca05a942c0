import { inputText, scalarsOf, type Node, type Text } from './node.js';
import { fileOf, type Action } from './script.js';

export interface Token {
  readonly written: string;
  readonly kind: 'inferno_base_url' | 'session_id' | 'result_message' | 'wait_outputs';
  /** Absent, the session that matched. */
  readonly session?: string;
  readonly output?: string;
}

export const needsWait = ({ kind }: Token): boolean => kind === 'result_message' || kind === 'wait_outputs';

/** The base URL ends in a slash, as in the Ruby CLI, so one written after it is taken for that one. */
const TOKEN = /\{inferno_base_url\}\/?|\{(?:([^{}.]+)\.)??(?:(session_id|result_message)|wait_outputs\.([^{}]+))\}/g;

/** Splits text into literal parts and tokens. */
export function parseTemplate(text: string): (string | Token)[] {
  const parts: (string | Token)[] = [];
  let done = 0;
  for (const { index, 0: written, 1: session, 2: name, 3: output } of text.matchAll(TOKEN)) {
    const kind = (name ?? (output ? 'wait_outputs' : 'inferno_base_url')) as Token['kind'];
    parts.push(text.slice(done, index), { written, kind, session, output });
    done = index + written.length;
  }
  return [...parts, text.slice(done)];
}

export const tokensIn = (text: string): Token[] => parseTemplate(text).filter((part) => typeof part !== 'string');

/** One pass, so a value that looks like a token stays as it is. */
export const fillTemplate = (text: string, valueOf: (token: Token) => string): string =>
  parseTemplate(text)
    .map((part) => (typeof part === 'string' ? part : valueOf(part)))
    .join('');

export function templatesOf(action: Action): Text[] {
  if (action.kind === 'start_run') return action.inputs.flatMap(({ node }) => scalarsOf(node));
  return 'node' in action ? scalarsOf(action.node) : [];
}

/** Whether an input's value stands in the script, with no file or token to decide it. */
export const isFixed = (node: Node): boolean => fileOf(node) === undefined && tokensIn(inputText(node)).length === 0;
