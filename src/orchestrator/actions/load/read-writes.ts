// Turns the documents of a data file into writes.
import { statusesOf } from '../../../script/actions/http.js';
import { textOf, type Node } from '../../../script/node.js';
import { splitUrl } from '../../../support/http/urls.js';
import { Failure, warning, type Details, type Problem } from '../../../support/problem.js';
import { asRecord, asText, isRecord, listIn } from '../../../support/values.js';
import { documentsIn, type Document } from './documents.js';
import type { DataFile } from './globs.js';
import { linksIn, parseExactly, referencesInSearch, type Json } from './resource-json.js';
import type { StringPool } from './string-pool.js';
import type { LoadOptions, Resource, Write } from './writes.js';

export interface ReadWrite {
  readonly write: Write;
  readonly text: string;
}

export function loadOptionsOf(entry: Node): LoadOptions {
  const serverIds = textOf(entry, 'ids')?.text === 'server';
  const isOn = (key: string): boolean => textOf(entry, key)?.text.toLowerCase() === 'true';
  const skipsRefused = isOn('skip_refused');
  return { serverIds, skipsRefused, unpack: serverIds || skipsRefused || isOn('unpack'), allowed: statusesOf(entry) };
}

const isResource = (json: unknown): json is Json =>
  isRecord(json) && /^[A-Z][A-Za-z]+$/.test(asText(json.resourceType));

function resourceOf(pool: StringPool, json: Json, { fullUrl, request }: Json = {}): Resource {
  const { method, url, ifNoneExist } = asRecord(request) ?? {};
  const { path, query } = splitUrl(asText(url));
  const [typeInUrl = '', idInUrl] = path
    .split('/')
    .filter(Boolean)
    .slice(method === 'PUT' && !query ? -2 : -1);
  const id = idInUrl ?? (asText(json.id) || undefined);
  // Some put the type before the search of ifNoneExist.
  const condition = (method === 'PUT' ? query : asText(ifNoneExist).replace(/^\w*\?/, '')) || undefined;
  const targets = [...linksIn(json).map(({ target }) => target), ...referencesInSearch(condition)];
  return {
    type: asText(json.resourceType) || typeInUrl,
    id,
    fullUrl: asText(fullUrl) || undefined,
    identifiers: [json.identifier]
      .flat()
      .filter(isRecord)
      .map(({ system, value }) => `${asText(system)}|${asText(value)}`),
    method: asText(method).toUpperCase() || (id ? 'PUT' : 'POST'),
    condition,
    targets: [...new Set(targets.map((target) => pool.share(target)))],
  };
}

function checkId({ id, resourceType }: Json, at: Details): void {
  if (id !== undefined && (typeof id !== 'string' || /^\.{0,2}$/.test(id)))
    throw new Failure(`the id of this ${asText(resourceType)} is no FHIR id`, at);
}

function* unpacked({ text, json, line }: Document, file: string, pool: StringPool): Generator<ReadWrite> {
  const exact = parseExactly(text, json);
  const exactEntries = listIn(exact.json, 'entry');
  const at = { file, line: line ?? 1 };
  if (asRecord(json)?.type === 'history')
    throw new Failure(
      'this is a history Bundle, which holds several versions of each resource, so it cannot be unpacked',
      {
        ...at,
        hint: 'Load the result of a search or an export instead.',
      },
    );
  for (const [index, entry] of listIn(asRecord(json), 'entry').entries()) {
    const { resource } = entry;
    const { method = 'PUT', url } = asRecord(entry.request) ?? {};
    const isWrite = /^(PUT|POST)$/i.test(asText(method)) && !/^[^?]*[$]/.test(asText(url));
    if (!isWrite || !isResource(resource))
      throw new Failure(`entry ${index + 1} of this Bundle neither creates nor updates a resource`, {
        ...at,
        hint: 'It cannot be unpacked. Load this file in a setup entry of its own, without unpack or ids.',
      });
    checkId(resource, at);
    const write = { file, line, entry: index + 1, resources: [resourceOf(pool, resource, entry)] };
    yield { write, text: exact.write(exactEntries[index]?.resource) };
  }
}

const storedWhole = (bundle: Json, at: Details): Problem =>
  warning(`this ${asText(bundle.type)} Bundle is stored whole, so no search will find the resources in it`, {
    ...at,
    hint: 'To load them, add "unpack: true" beside load.',
  });

/** A file with no resource in it, such as an export's log, is skipped with a warning. */
export async function* writesIn(
  data: DataFile,
  { unpack }: LoadOptions,
  pool: StringPool,
  warn: (problem: Problem) => void,
): AsyncGenerator<ReadWrite> {
  const { file } = data;
  let [hasResources, hasWarned] = [false, false];
  let stray: Details | undefined;
  for await (const document of documentsIn(data)) {
    const { json, line, text } = document;
    const at = { file, line: line ?? 1 };
    if (isResource(json)) hasResources = true;
    else stray ??= at;
    // Skipping it would lose data.
    if (stray && (hasResources || [json].flat().some(isResource)))
      throw new Failure('this is no FHIR resource: it has no resourceType', stray);
    if (!isResource(json)) continue;

    const kind = json.resourceType === 'Bundle' ? asText(json.type) : undefined;
    if (kind !== undefined && unpack) yield* unpacked(document, file, pool);
    else if (kind === 'transaction' || kind === 'batch') {
      const resources = listIn(json, 'entry').map((entry) => resourceOf(pool, asRecord(entry.resource) ?? {}, entry));
      yield { write: { file, line, posts: kind, resources }, text };
    } else {
      checkId(json, at);
      if ((kind === 'collection' || kind === 'searchset') && !hasWarned) {
        warn(storedWhole(json, at));
        hasWarned = true;
      }
      yield { write: { file, line, resources: [resourceOf(pool, json)] }, text };
    }
  }
  if (!hasResources) warn(warning('this file holds no resource, so it is skipped', { file }));
}
