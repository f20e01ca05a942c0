// Reads the JSON documents of a data file: the whole file, or each line of NDJSON. It holds one document at a time.
import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';
import { pipeline, type Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import { parseJson } from '../../../support/json.js';
import { LIMITS, mebibytes } from '../../../support/limits.js';
import { Failure, messageOf } from '../../../support/problem.js';
import { decoderFor, decodeText } from '../../../support/text-file.js';
import { tryJson } from '../../../support/values.js';
import type { DataFile } from './globs.js';

export interface Document {
  /** In NDJSON. */
  readonly line?: number;
  readonly text: string;
  readonly json: unknown;
}

/** The first bytes of each format, in hex. */
const GZIP = '1f8b';
const OTHER_ARCHIVES = { zip: '504b0304', bzip2: '425a68', xz: 'fd377a585a', Zstandard: '28b52ffd', '7z': '377abcaf' };

function firstBytes(path: string): string {
  const [descriptor, bytes] = [openSync(path, 'r'), Buffer.alloc(8)];
  const length = readSync(descriptor, bytes);
  closeSync(descriptor);
  return bytes.toString('hex', 0, length);
}

const notRead = (format: string, file: string, remedy: string): Failure =>
  new Failure(`this file is ${format}, and load reads only JSON and NDJSON, plain or gzipped`, {
    file,
    hint: `${remedy}, or leave it out with a glob that starts with "!".`,
  });

function open({ path, file }: DataFile): Readable {
  const start = firstBytes(path);
  const [archive] = Object.entries(OTHER_ARCHIVES).find(([, bytes]) => start.startsWith(bytes)) ?? [];
  if (archive) throw notRead(`compressed with ${archive}`, file, 'Unpack it');
  const stream = createReadStream(path);
  // An error reaches whoever reads the last stream.
  return start.startsWith(GZIP) ? pipeline(stream, createGunzip(), () => undefined) : stream;
}

function refuseOtherFormats(start: Buffer, file: string): void {
  if (start.toString('latin1', 257, 262) === 'ustar') throw notRead('a tar archive', file, 'Unpack it');
  if (/^[\s\0\xef\xbb\xbf\xfe\xff]*</.test(start.toString('latin1', 0, 100)) && !start.includes('<<<<<<< '))
    throw notRead('XML', file, 'Convert it to JSON');
}

async function* unzippedBytes(data: DataFile): AsyncGenerator<Buffer> {
  const { path, file } = data;
  const checkSize = (size: number): void => {
    if (size <= LIMITS.loadBytes) return;
    const message = `the file, unzipped, is larger than the limit of ${mebibytes(LIMITS.loadBytes)}`;
    throw new Failure(message, { file, hint: 'Split it.' });
  };
  let size = 0;
  try {
    checkSize(statSync(path).size);
    for await (const chunk of open(data) as AsyncIterable<Buffer>) {
      if (size === 0) refuseOtherFormats(chunk, file);
      checkSize((size += chunk.length));
      yield chunk;
    }
  } catch (thrown) {
    throw thrown instanceof Failure ? thrown : new Failure(`the file cannot be read: ${messageOf(thrown)}`, { file });
  }
}

const wholeText = async (data: DataFile): Promise<string> => decodeText(await buffer(unzippedBytes(data)), data.file);

async function* linesOf(data: DataFile): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let rest = '';
  for await (const chunk of unzippedBytes(data)) {
    decoder ??= decoderFor(chunk);
    const text = decoder.decode(chunk, { stream: true });
    const [first = '', ...others] = text.split(text.includes('\n') ? '\n' : /\r(?=.)/s);
    const lines = [rest + first, ...others];
    rest = lines.pop() ?? '';
    yield* lines;
  }
  yield rest;
}

async function* ndjsonDocuments(data: DataFile): AsyncGenerator<Document> {
  let line = 0;
  try {
    for await (const written of linesOf(data)) {
      const text = written.trim();
      line++;
      if (text === '') continue;
      const json = tryJson(text);
      if (json === undefined)
        throw new Failure('not valid JSON', {
          file: data.file,
          line,
          hint: 'NDJSON has one whole resource on each line.',
        });
      yield { line, text, json };
    }
  } catch (thrown) {
    // This throws for a fault of the whole file, such as its encoding, which says more.
    await wholeText(data);
    throw thrown;
  }
}

export async function* documentsIn(data: DataFile): AsyncGenerator<Document> {
  if (/\.(ndjson|jsonl)(\.gz)?$/i.test(data.path)) yield* ndjsonDocuments(data);
  else {
    const text = await wholeText(data);
    yield { text, json: tryJson(text) ?? parseJson(text, data.file) };
  }
}
