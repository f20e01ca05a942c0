import { readFileSync, statSync } from 'node:fs';
import { getBOMEncoding } from '@exodus/bytes/encoding.js';
import { LIMITS, mebibytes } from './limits.js';
import { collecting, Failure, messageOf, type Details } from './problem.js';

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split('\n').length;

export function malformed(message: string, details: Details): Failure {
  return new Failure(message, { cause: 'malformed', ...details });
}

/** By the byte order mark among a file's first bytes. It throws for bytes that are not text in that encoding. */
export const decoderFor = (start: Uint8Array) => new TextDecoder(getBOMEncoding(start) ?? 'utf-8', { fatal: true });

/** `file` names it in errors. */
export function decode(bytes: Buffer, file: string): string {
  const text = collecting([], () => decoderFor(bytes).decode(bytes));
  if (text !== undefined && !text.includes('\0')) return text;
  throw malformed('the file is not UTF-8, or UTF-16 with a byte order mark', { file, hint: 'Save it as UTF-8.' });
}

/** The text of a file as people save it, with LF line ends. `file` names it in errors. */
export function decodeText(bytes: Buffer, file: string, ifConflict = 'Finish the merge.'): string {
  let text = decode(bytes, file);
  if (bytes.includes('\r')) text = text.replace(/\r\n?/g, '\n');
  if (/^version \S+git-lfs\S+\noid /.test(text.slice(0, 100))) {
    const hint = 'Run "git lfs pull", or give actions/checkout "lfs: true".';
    throw malformed('this is a Git LFS pointer, not the file itself', { file, line: 1, hint });
  }
  const conflict = text.startsWith('<<<<<<< ') ? 0 : text.indexOf('\n<<<<<<< ');
  if (conflict >= 0 && text.includes('\n>>>>>>> ', conflict)) {
    const line = lineAt(text, conflict + 1);
    throw malformed('the file holds merge-conflict markers', { file, line, hint: ifConflict });
  }
  return text;
}

export function readBytes(path: string, file: string, limit: number = LIMITS.dataBytes): Buffer {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) throw new Failure(`file not found: ${file}`);
    if (!stats.isFile()) throw new Failure(`${file} is not a regular file`);
    if (stats.size > limit) throw malformed(`the file is larger than the limit of ${mebibytes(limit)}`, { file });
    return readFileSync(path);
  } catch (thrown) {
    throw thrown instanceof Failure ? thrown : new Failure(`cannot read ${file}: ${messageOf(thrown)}`);
  }
}

export const readText = (path: string, file: string, limit?: number): string =>
  decodeText(readBytes(path, file, limit), file);
