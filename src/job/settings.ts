import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { DEFAULT_URL, givenUrl, parseBaseUrl } from '../inferno/address.js';
import { readBodyPolicy } from '../inferno/bodies.js';
import { secretsOf } from '../inferno/learn-secrets.js';
import { LONGEST_PAUSE_MS } from '../inferno/pacer.js';
import { GRACE_MS } from '../inferno/watcher.js';
import { readKitSettings } from '../launcher/kit/settings.js';
import { fieldsFrom, type CommandPolicy } from '../script/script.js';
import { parseWorkflowInputs } from '../script/workflow-inputs.js';
import { readAuthorities } from '../support/http/trust.js';
import { Options } from '../support/options.js';
import { Failure } from '../support/problem.js';
import { neverPrint } from '../support/secrets/output.js';
import type { FailOn, Shard } from '../verdict/report.js';
import { givenFlags } from './rerun-flags.js';

export const DEFAULT_SCRIPTS = 'execution_scripts/**/*.yaml';

export function readShard(options: Options): Shard | undefined {
  const written = options.word('shard');
  if (written === undefined) return undefined;
  const [index = 0, total = 0] = /^(\d{1,4})\s*\/\s*(\d{1,4})$/.exec(written)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > total) throw options.wrong('shard', 'like 2/4, counting from 1');
  return { index, total };
}

/** Only `merge` tells none from the default. */
export const chosenFailOn = (options: Options): FailOn | undefined =>
  options.word('fail-on') === undefined ? undefined : options.choice('fail-on');

export const allowedPaths = (options: Options, root: string): string[] =>
  options.lines('allow-paths').map((path) => resolve(root, path));

/** The settings that the action and the CLI share. Paths are taken from `root`. */
export function readSettings(options: Options, root: string) {
  const inputs = [
    ...options.texts('inputs').flatMap((text) => parseWorkflowInputs(text, false)),
    ...options.texts('secret-inputs').flatMap((text) => parseWorkflowInputs(text, true)),
  ];
  neverPrint(secretsOf(inputs));
  const workingDirectory = resolve(root, options.value('working-directory'));
  if (!statSync(workingDirectory, { throwIfNoEntry: false })?.isDirectory())
    throw options.wrong('working-directory', 'a folder');
  const url = givenUrl(options);
  const pollIntervalMs = options.word('poll-interval') === 'adaptive' ? undefined : options.ms('poll-interval');
  const timings = options.word('shard-timings');
  const baseUrl = parseBaseUrl(url ?? DEFAULT_URL);
  const [kit, startCommand] = [readKitSettings(options, baseUrl, workingDirectory), options.word('start-command')];
  if (kit && startCommand)
    throw new Failure('kit and start-command both start Inferno', {
      hint: 'Give one. Start your own server in an earlier step.',
    });
  return {
    baseUrl,
    kit,
    urlGiven: url !== undefined,
    patterns: [options.lines('scripts'), Options.environment.lines('FILTER')].find((lines) => lines.length > 0) ?? [
      DEFAULT_SCRIPTS,
    ],
    workingDirectory,
    authorities: readAuthorities(options, root),
    allowPaths: allowedPaths(options, root),
    ifNoScripts: options.choice('if-no-scripts'),
    allowCommands: options.choice('allow-commands') as CommandPolicy,
    knownErrors: options.flag('known-errors'),
    fields: fieldsFrom(options),
    onlyDifferentMessages: options.flag('only-different-messages'),
    showsBodies: readBodyPolicy(options),
    followUpRequests: options.flag('follow-up-requests'),
    timing: {
      pollTimeoutMs: options.ms('default-poll-timeout'),
      pollIntervalMs,
      longestPauseMs: LONGEST_PAUSE_MS[kit ? 'own' : 'shared'],
      graceMs: Math.max(GRACE_MS, pollIntervalMs ?? 0),
      commandTimeoutMs: options.ms('command-timeout'),
    },
    readyTimeoutMs: options.ms('ready-timeout'),
    startCommand,
    inputs,
    failOn: options.choice('fail-on'),
    updateExpected: options.flag('update-expected'),
    concurrency: options.word('concurrency') === 'auto' ? ('auto' as const) : options.count('concurrency', 1),
    shard: readShard(options),
    shardTimings: timings && resolve(root, timings),
    retries: options.count('retries', 0),
    keepsRubyVerdicts: false,
    givenFlags: givenFlags(options),
  };
}

export type Settings = ReturnType<typeof readSettings>;
