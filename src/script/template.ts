import { child, inputText, itemsOf, scalarsOf, type Node, type Text } from './node.js';
import { fileOf, type Action, type Script } from './script.js';

const NAMED = ['wait_outputs', 'wait_links', 'session_data', 'inputs', 'saved'] as const;

export interface Token {
  readonly written: string;
  readonly kind: 'inferno_base_url' | 'session_id' | 'result_message' | (typeof NAMED)[number];
  /** Absent, the session that matched. */
  readonly session?: string;
  /** What follows the kind: an output, a word, or a name with its field. */
  readonly name: string;
}

export const needsWait = ({ kind }: Token): boolean => kind === 'result_message' || kind.startsWith('wait_');

export const TOKEN_FORMS = ['session_id', 'result_message', ...NAMED.map((kind) => `${kind}.NAME`)];

const SESSION = String.raw`(?:([^{}.]+)\.)??`;
const TOKEN = new RegExp(
  [
    // The base URL ends in a slash, as in the Ruby CLI, so one written after it is taken for that one.
    String.raw`\{(inferno_base_url)\}\/?`,
    String.raw`\{${SESSION}(session_id|result_message|wait_outputs\.[^{}]+)\}`,
    // The Ruby CLI leaves these alone, so a command may hold them as ${…} or #{…} in its own language.
    String.raw`(?<![$#])\{${SESSION.replace('{}.', '{}."')}((?:wait_links|session_data|inputs|saved)\.[^{}]+)\}`,
  ].join('|'),
  'g',
);

/** Splits text into literal parts and tokens. */
export function parseTemplate(text: string): (string | Token)[] {
  const parts: (string | Token)[] = [];
  let done = 0;
  for (const match of text.matchAll(TOKEN)) {
    const [written, baseUrl, session, path, ownSession, ownPath] = match;
    const [kind, ...name] = (baseUrl ?? path ?? ownPath ?? '').split('.');
    const token = { written, kind: kind as Token['kind'], session: session ?? ownSession, name: name.join('.') };
    parts.push(text.slice(done, match.index), token);
    done = match.index + written.length;
  }
  return [...parts, text.slice(done)];
}

export const tokensIn = (text: string): Token[] => parseTemplate(text).filter((part) => typeof part !== 'string');

export const isOneToken = (text: string): boolean => tokensIn(text)[0]?.written === text.trim();

/** One pass, so a value that looks like a token stays as it is. `valueOf` also gets the text so far. */
export const fillTemplate = (text: string, valueOf: (token: Token, before: string) => string): string =>
  parseTemplate(text).reduce<string>(
    (before, part) => before + (typeof part === 'string' ? part : valueOf(part, before)),
    '',
  );

export function templatesOf(action: Action): Text[] {
  if (action.kind === 'start_run') return action.inputs.flatMap(({ node }) => scalarsOf(node));
  if (!('node' in action)) return [];
  // The braces of a glob are its own.
  const globs = action.kind === 'load' ? itemsOf(child(action.node, 'load')) : [];
  return scalarsOf(action.node).filter((scalar) => !globs.includes(scalar));
}

/** Whether an input's value stands in the script, with no file or token to decide it. */
export const isFixed = (node: Node): boolean => fileOf(node) === undefined && tokensIn(inputText(node)).length === 0;

/** What the script itself gives its first run that has this input. `{inputs.NAME}` falls back on it. */
export function ownInput({ steps }: Script, name: string): string | undefined {
  const inputs = steps.flatMap(({ action }) => (action.kind === 'start_run' ? action.inputs : []));
  const found = inputs.find((input) => input.name.text === name && isFixed(input.node));
  return found && inputText(found.node).trim() !== '' ? inputText(found.node) : undefined;
}
