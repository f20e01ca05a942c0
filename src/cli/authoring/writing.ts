import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { stringify } from 'yaml';
import type { SuggestedRule } from '../../comparer/noise/learn.js';
import { UUID_RULE } from '../../comparer/suggest-rules.js';
import type { Options } from '../../support/options.js';
import { Failure } from '../../support/problem.js';
import { writeAtomically } from '../../support/workspace.js';
import { print } from '../output.js';

/** YAML lines at a depth, quoted so that the Ruby CLI's YAML 1.1 reads the same text. */
export const yamlLines = (value: unknown, depth: number): string[] =>
  stringify(value, { version: '1.1', lineWidth: 0, aliasDuplicateObjects: false })
    .replace(/\n$/, '')
    .split('\n')
    .map((line) => line && '  '.repeat(depth) + line);

export const comment = (text: string, depth: number): string => `${'  '.repeat(depth)}# ${text.replace(/\s+/g, ' ')}`;

export const usualRules = (baseUrl: string): SuggestedRule[] => [
  { pattern: baseUrl, replacement: '<INFERNO_HOST>' },
  UUID_RULE,
];

export function scriptPath(options: Options, suite: string): string {
  const path = options.text('output') ?? `execution_scripts/${suite.replace(/[^\w.-]+/g, '_')}.yaml`;
  if (!path.endsWith('.yaml')) throw options.wrong('output', 'a file name that ends in .yaml');
  return path;
}

/** Writes all of the files, or none if one is already there. */
export function writeNewFiles(files: Map<string, string>): void {
  const taken = [...files.keys()].find((path) => existsSync(path));
  if (taken) throw new Failure(`${taken} already exists`, { hint: 'Name another script with --output.' });
  for (const [path, content] of files) {
    writeAtomically(resolve(path), content);
    print(`Wrote ${path}`);
  }
}
