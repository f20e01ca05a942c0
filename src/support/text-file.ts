import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { LIMITS, mebibytes } from './limits.js';
import { Failure, messageOf, type Details } from './problem.js';

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split('\n').length;

export function malformed(message: string, details: Details): Failure {
  return new Failure(message, { cause: 'malformed', ...details });
}

/** By the byte order mark, or else by the zero byte that UTF-16 gives an ASCII character. */
export function encodingOf([first, second]: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

function decode(bytes: Buffer, file: string): string {
  const hint = 'Save it as UTF-8.';
  if (bytes.length > 3 && bytes.readUInt16LE(2) === 0) throw malformed('the file is UTF-32 or binary', { file, hint });
  const encoding = encodingOf(bytes);
  if (encoding !== 'utf-8') return new TextDecoder(encoding).decode(bytes);
  const text = bytes.toString();
  if (isUtf8(bytes)) return text.replace(/^\uFEFF+/, '');
  throw malformed('the file is not UTF-8 or UTF-16', { file, line: lineAt(text, text.indexOf('\uFFFD')), hint });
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
