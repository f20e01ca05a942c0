import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';

export interface MismatchNames {
  actual: string;
  csv: string;
}

function stamp(time: Date): string {
  const two = (values: number[]): string => values.map((value) => String(value).padStart(2, '0')).join('');
  return `${two([time.getFullYear(), time.getMonth() + 1, time.getDate()])}_${two([time.getHours(), time.getMinutes(), time.getSeconds()])}`;
}

/** The Ruby CLI adds the host to the names when it is given a URL. */
export const hostSuffix = ({ hostname, port }: URL): string =>
  `_${hostname}${port && `_${port}`}`.replace(/[^a-zA-Z0-9.-]/g, '_');

/** The Ruby CLI's names. The time moves on until no folder has them, so no earlier file is lost. */
export function mismatchNames(expectedPath: string, folders: string[], suffix = ''): MismatchNames {
  const prefix = /^(.*)expected\.json$/s.exec(basename(expectedPath))?.[1] ?? '';
  for (let time = Date.now(); ; time += 1000) {
    const tail = stamp(new Date(time)) + suffix;
    const names = { actual: `${prefix}actual_results_${tail}.json`, csv: `${prefix}compared_results_${tail}.csv` };
    if (!folders.some((folder) => existsSync(join(folder, names.actual)) || existsSync(join(folder, names.csv))))
      return names;
  }
}
