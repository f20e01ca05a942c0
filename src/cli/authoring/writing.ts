import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { stringify } from 'yaml';
import type { SuggestedRule } from '../../comparer/noise/learn-rules.js';
import { UUID_RULE } from '../../comparer/suggest-rules.js';
import type { Options } from '../../support/options.js';
import { Failure } from '../../support/problem.js';
import { writeAtomically } from '../../support/workspace.js';
import { print } from '../output.js';

/** YAML lines at a depth, quoted so that the Ruby CLI's YAML 1.1 reads the same text. */
export const yamlLines = (value: unknown, depth: number, version: '1.1' | '1.2' = '1.1'): string[] =>
  stringify(value, { version, lineWidth: 0, aliasDuplicateObjects: false })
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

/** What a run leaves in the checkout. It may hold patient data. */
const LEFT_BY_RUNS = ['inferno-report/', '*actual_results_*.json', '*compared_results_*.csv'];

export function ignoreInGit(): void {
  const present = existsSync('.gitignore') ? readFileSync('.gitignore', 'latin1') : '';
  const missing = LEFT_BY_RUNS.filter((pattern) => !present.split(/\s*\n/).includes(pattern));
  if (missing.length === 0) return;
  appendFileSync('.gitignore', `${/[^\n]$/.test(present) ? '\n' : ''}${missing.join('\n')}\n`);
  print('Added what a run leaves to .gitignore');
}
