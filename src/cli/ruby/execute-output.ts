import { styleText } from 'node:util';
import type { SuiteTree } from '../../inferno/tree.js';
import { runnableIdOf, type NamedValue, type Result } from '../../inferno/types.js';
import { secretsIn } from '../../inferno/learn-secrets.js';
import { redactResults } from '../../support/secrets/redact.js';
import { inert } from '../../support/log-text.js';
import { asText } from '../../support/values.js';
import { print } from '../output.js';

const RULE = '='.repeat(80);

/** Shell scripts look for these marks, so they are the Ruby CLI's. */
const MARKS: Record<string, [string, Parameters<typeof styleText>[0]]> = {
  pass: ['✓', 'green'],
  fail: ['X', 'red'],
  error: ['X', 'magenta'],
  cancel: ['X', 'red'],
  skip: ['*', 'yellow'],
  omit: ['*', 'blue'],
  wait: ['.', 'bold'],
  running: ['-', 'bold'],
};

export function printBanner(suite: string): void {
  print(['', RULE, `Testing ${suite}`, RULE].join('\n'));
}

function details({ result_message: summary, messages, requests, inputs, outputs }: Result): string {
  const values = (list?: NamedValue[] | null): string[] =>
    (list ?? []).map(({ name, value }) => `${name}: ${asText(value)}`);
  const lists = {
    messages: (messages ?? []).map(({ type, message }) => `${type}: ${message}`),
    requests: (requests ?? []).map(({ status, verb, url }) => [status, verb?.toUpperCase(), url].join(' ')),
    inputs: values(inputs),
    outputs: values(outputs),
  };
  const blocks = Object.entries(lists).map(([name, lines]) => [`\t${name}: `, ...lines].join('\n\t\t'));
  return [`\tsummary: ${summary ?? ''}`, ...blocks].join('\n');
}

export function printResults(
  results: Result[],
  tree: SuiteTree,
  { verbose, colour }: { verbose: boolean; colour: boolean },
): void {
  const secrets = secretsIn(results);
  print(['Test Results:', RULE].join('\n'));
  for (const result of redactResults(results, secrets)) {
    const runnable = tree.byId(runnableIdOf(result));
    const name = [runnable?.shortId, runnable?.shortTitle ?? runnable?.title ?? runnableIdOf(result)]
      .filter(Boolean)
      .join(' ');
    const [mark, style] = MARKS[result.result] ?? ['?', 'bold'];
    const verdict = inert(`${mark} ${result.result}`);
    process.stdout.write(`${inert(name)}: ${colour ? styleText(style, verdict) : verdict}\n`);
    if (verbose) print(details(result));
  }
  print(RULE);
}
