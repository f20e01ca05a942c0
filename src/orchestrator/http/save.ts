// Keeps values of a reply, or of what a command printed, for `{saved.NAME}`.
import type { Save } from '../../script/saves.js';
import { escapeRegex } from '../../support/encodings.js';
import type { Reply } from '../../support/http/send.js';
import { followPath, keysOfPath } from '../../support/json-path.js';
import { warning, type Problem } from '../../support/problem.js';
import { isSecretName } from '../../support/secrets/names.js';
import { asRecord, asText, isRecord, listIn, tryJson } from '../../support/values.js';
import type { ActionContext } from '../context.js';
import { BrokeOff } from '../endings.js';
import type { Answer } from './send.js';

const MOST_KEYS = 30;

/** What a command printed has only its text, which is never quoted. */
export type Source = Pick<Reply, 'text'> &
  Partial<Pick<Reply, 'headers'>> &
  Partial<Pick<Answer, 'quote'>> & { readonly url?: URL };

interface Found {
  readonly text: string;
  /** Of the resource whose id it is. */
  readonly type?: string;
}

const nothing = ({ name, at }: Save, reason: string, hint?: string): BrokeOff =>
  new BrokeOff(`nothing to save as ${name}: ${reason}`, { ...at, hint });

function keysOf(value: unknown): string {
  if (Array.isArray(value))
    return value.length > 0 ? `It is a list, with the keys 0 to ${value.length - 1}.` : 'It is an empty list.';
  const keys = isRecord(value) ? Object.keys(value) : [];
  return keys.length > 0
    ? `Its keys: ${keys.slice(0, MOST_KEYS).join(', ')}${keys.length > MOST_KEYS ? ', …' : ''}`
    : 'It has no keys.';
}

function atPath(save: Save, json: unknown, whole: string): Found {
  if (json === undefined)
    throw nothing(save, `${whole} is not JSON`, 'To keep a part of plain text, give a pattern alone.');
  const keys = keysOfPath(save.path ?? '');
  const end = followPath(json, keys);
  if ('missingAt' in end) {
    const owner = keys.slice(0, end.missingAt).join('.') || whole;
    throw nothing(save, `${owner} has no "${keys[end.missingAt] ?? ''}"`, keysOf(end.parent));
  }
  const type = keys.at(-1) === 'id' ? asText(asRecord(end.parent)?.resourceType) : '';
  return { text: asText(end.value), type: type || undefined };
}

function inHeader(save: Save, header: string, { headers = {} }: Source): Found {
  const value = headers[header.toLowerCase()];
  if (value === undefined)
    throw nothing(save, `the reply has no header ${header}`, `Its headers: ${Object.keys(headers).join(', ')}`);
  return { text: [value].flat().join(', ') };
}

const isNamedSecret = ({ name, path = '', header = '' }: Save): boolean =>
  isSecretName(name) || isSecretName(path) || isSecretName(header, true);

export function saveValues(saves: readonly Save[], source: Source, actionContext: ActionContext): void {
  const { log, saved, credentialTokens } = actionContext;
  const { secrets } = log;
  const isSecret = (save: Save): boolean => isNamedSecret(save) || credentialTokens.has(`{saved.${save.name}}`);
  const json = saves.some(({ path }) => path) ? tryJson(source.text.trim()) : undefined;
  for (const save of saves) {
    const { name, path, header, pattern } = save;
    const inText = (): Found => (path ? atPath(save, json, source.url ? 'the reply' : 'the output') : source);
    const { text, type } = header ? inHeader(save, header, source) : inText();
    const value = pattern ? pattern.capture(text) : text;
    if (value === undefined)
      throw nothing(
        save,
        'its pattern does not match',
        isSecret(save) || !source.quote ? undefined : `The text: ${source.quote(text, 300)}`,
      );
    if (value.trim() === '') throw nothing(save, 'the value is blank');
    if (value.includes('\uFFFD'))
      throw nothing(
        save,
        'the value has bytes that cannot be decoded',
        'Text that is not UTF-8 needs its charset in Content-Type.',
      );

    if (isSecret(save)) secrets.add([name], value);
    const typeBefore =
      value.length <= 64
        ? new RegExp(`\\b([A-Z][A-Za-z]+)/${escapeRegex(value)}(?![\\w.-])`).exec(text)?.[1]
        : undefined;
    const base = header ? source.url : undefined;
    saved.set(name, { name, value, base, type: type ?? typeBefore, isSecret: secrets.label(value) !== value });
  }
}

/** The first match of a search is often the oldest copy of a resource that was loaded twice. */
export function severalMatches(saves: readonly Save[], text: string): Problem[] {
  const ofFirst = saves.filter(({ path = '' }) => keysOfPath(path).slice(0, 2).join('.') === 'entry.0');
  const bundle = ofFirst.length > 0 ? asRecord(text) : undefined;
  if (bundle?.type !== 'searchset') return [];
  const matches = listIn(bundle, 'entry').filter(({ search }) => (asRecord(search)?.mode ?? 'match') === 'match');
  const count = Math.max(matches.length, Number(bundle.total) || 0);
  const hint =
    'Narrow the search. For a resource that load has sent, save its id there, as in "save: { patient: { loaded: Patient } }".';
  if (count < 2) return [];
  return ofFirst.map(({ name, at }) =>
    warning(`${name} is saved from the first of ${count} matches, which may be an older copy`, { ...at, hint }),
  );
}
