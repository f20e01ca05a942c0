import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { LIMITS, mebibytes } from '../../support/limits.js';
import { Failure, messageOf } from '../../support/problem.js';
import { readBytes } from '../../support/text-file.js';
import { parseReport } from '../../verdict/read-report.js';
import type { Report } from '../../verdict/report.js';
import { filesIn, SUBFOLDERS } from './report-folder.js';

/** A report folder, or its zip. Only files that are really in it can be read. */
export interface StoredReport {
  report: Report;
  files: string[];
  read(file: string): Buffer;
}

type Source = Omit<StoredReport, 'report'>;
const MOST_ZIP_BYTES = 8 * LIMITS.dataBytes;

function openZip(path: string): Source {
  const zip = readBytes(path, path, MOST_ZIP_BYTES);
  const sizes = new Map<string, number>();
  try {
    unzipSync(zip, { filter: ({ name, originalSize }) => sizes.set(name, originalSize).size < 0 });
  } catch (thrown) {
    throw new Failure(`${path} is neither a folder nor a zip file: ${messageOf(thrown)}`);
  }
  // A zip made by hand has the folder itself at its top.
  const top = sizes.has('report.json')
    ? ''
    : ([...sizes.keys()].find((name) => /^[^/]+\/report\.json$/.test(name))?.replace(/report\.json$/, '') ?? '');
  const files = [...sizes.keys()]
    .filter((name) => name.startsWith(top) && !name.endsWith('/'))
    .map((name) => name.slice(top.length));
  const read = (file: string): Buffer => {
    if ((sizes.get(top + file) ?? 0) > LIMITS.dataBytes)
      throw new Failure(`${file} is larger than the limit of ${mebibytes(LIMITS.dataBytes)}`);
    return Buffer.from(unzipSync(zip, { filter: ({ name }) => name === top + file })[top + file] ?? []);
  };
  return { files, read };
}

const openFolder = (path: string): Source => ({
  files: filesIn(path, ['report.json', ...SUBFOLDERS]),
  read: (file) => readBytes(join(path, file), file),
});

export function openReport(path: string): StoredReport {
  if (!existsSync(path)) throw new Failure(`${path} does not exist`);
  const source = statSync(path).isDirectory() ? openFolder(path) : openZip(path);
  const files = new Set(source.files);
  const read = (file: string): Buffer => {
    if (!files.has(file)) throw new Failure(`${path} has no ${file}`);
    return source.read(file);
  };
  return { report: parseReport(read('report.json'), join(path, 'report.json')), files: [...files], read };
}
