// The files that an entry's `load` names, and the resources in them. Only one file, or one line, is held at a time.
import { createReadStream, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import { child, inputText, itemsOf, type Node } from '../script/node.js';
import type { Script } from '../script/script.js';
import { parseJson } from '../support/json.js';
import { LIMITS, mebibytes } from '../support/limits.js';
import { Failure } from '../support/problem.js';
import { readText } from '../support/text-file.js';
import { byText, isRecord, tryJson } from '../support/values.js';
import type { Workspace } from '../support/workspace.js';

export interface DataFile {
  readonly path: string;
  /** As reports spell it. */
  readonly file: string;
}

/** One resource, and the write that stores it. */
export interface Write {
  readonly file: string;
  /** In NDJSON. */
  readonly line?: number;
  readonly method: 'POST' | 'PUT';
  /** Under the FHIR base. It is empty for a transaction or batch. */
  readonly segments: readonly string[];
  readonly body: string;
}

/** Globs in their order, and within one by name. One that starts with `!` takes files away. */
export function dataFilesOf(entry: Node, script: Script, workspace: Workspace): DataFile[] {
  const cwd = dirname(script.path);
  const found = new Set<string>();
  for (const node of itemsOf(child(entry, 'load'))) {
    const [, excludes, pattern = ''] = /^(!)?@?(.*)$/s.exec(inputText(node).trim()) ?? [];
    const exact = resolve(cwd, pattern);
    const isFile = statSync(exact, { throwIfNoEntry: false })?.isFile();
    const paths = isFile ? [exact] : pattern ? globSync(pattern, { cwd, absolute: true }) : [];
    if (paths.length === 0 && !excludes)
      throw new Failure(`no file matches ${pattern}`, { ...node.at, hint: "A glob starts in the script's folder." });
    for (const path of paths.sort(byText)) found[excludes ? 'delete' : 'add'](path);
  }
  return [...found].map((path) => {
    const file = workspace.name(workspace.confine(path));
    if (statSync(path).size <= LIMITS.loadBytes) return { path, file };
    throw new Failure(`the file is larger than the limit of ${mebibytes(LIMITS.loadBytes)}`, {
      file,
      hint: 'Split it.',
    });
  });
}

function writeOf(resource: unknown, body: string, file: string, line?: number): Write {
  const { resourceType: type, id, type: sort } = isRecord(resource) ? resource : {};
  const at = { file, line: line ?? 1 };
  if (typeof type !== 'string' || !/^[A-Z][A-Za-z]+$/.test(type))
    throw new Failure('this is no FHIR resource: it has no resourceType', at);
  if (type === 'Bundle' && (sort === 'transaction' || sort === 'batch'))
    return { file, line, body, method: 'POST', segments: [] };
  if (id === undefined) return { file, line, body, method: 'POST', segments: [type] };
  if (typeof id !== 'string' || /^\.{0,2}$/.test(id)) throw new Failure(`the id of this ${type} is no FHIR id`, at);
  return { file, line, body, method: 'PUT', segments: [type, id] };
}

const encodingOf = ([first, second]: Buffer): string =>
  first === 0xff || second === 0 ? 'utf-16le' : first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';

async function* linesOf({ path }: DataFile): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let rest = '';
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    decoder ??= new TextDecoder(encodingOf(chunk), { fatal: true });
    const text = decoder.decode(chunk, { stream: true });
    const [first = '', ...others] = text.split(text.includes('\n') ? '\n' : /\r(?=.)/s);
    const lines = [rest + first, ...others];
    rest = lines.pop() ?? '';
    yield* lines;
  }
  yield rest;
}

async function* writesInLines(data: DataFile): AsyncGenerator<Write> {
  const { path, file } = data;
  let line = 0;
  try {
    for await (const written of linesOf(data)) {
      const body = written.trim();
      line++;
      if (body === '') continue;
      const resource = tryJson(body);
      if (resource === undefined)
        throw new Failure('not valid JSON', { file, line, hint: 'NDJSON has one whole resource on each line.' });
      yield writeOf(resource, body, file, line);
    }
  } catch (thrown) {
    // It names a fault of the whole file, such as its encoding.
    readText(path, file, LIMITS.loadBytes);
    throw thrown;
  }
}

function* writeOfWhole({ path, file }: DataFile): Generator<Write> {
  const body = readText(path, file, LIMITS.loadBytes);
  yield writeOf(tryJson(body) ?? parseJson(body, file), body, file);
}

export const writesIn = (data: DataFile): Generator<Write> | AsyncGenerator<Write> =>
  /\.(ndjson|jsonl)$/i.test(data.path) ? writesInLines(data) : writeOfWhole(data);
