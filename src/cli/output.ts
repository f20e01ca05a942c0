import type { Screen } from '../job/screen.js';
import { inertJson } from '../support/log-text.js';
import { describePlace, toProblem, type Problem } from '../support/problem.js';
import { printable, withoutSecrets } from '../support/secrets/output.js';
import { isRecord, mapTexts } from '../support/values.js';

/** The exit code of a script, comparison or call that failed. */
export const FAILED = 3;

export const print = (text: string): void => void process.stdout.write(`${printable(text)}\n`);
export const say = (text: string): void => void process.stderr.write(`${printable(text)}\n`);

export function printJson(value: unknown): number {
  process.stdout.write(`${inertJson(value)}\n`);
  return 0;
}

export function problemLine(problem: Problem, script?: string): string {
  const place = describePlace(problem, script);
  return `${place && `${place}: `}${problem.message}${problem.hint ? `. ${problem.hint}` : ''}`;
}

/** Like the Ruby CLI, passes on Inferno's own JSON when it sent some. */
export function printErrors(thrown: unknown): number {
  const json = isRecord(thrown) && isRecord(thrown.body) ? thrown.body : { errors: problemLine(toProblem(thrown)) };
  printJson(mapTexts(json, withoutSecrets));
  return FAILED;
}

export const screenOn = (write: (text: string) => void): Screen => ({
  print: write,
  openGroup(title) {
    write(`\n== ${title}`);
  },
  closeGroup: () => undefined,
});
