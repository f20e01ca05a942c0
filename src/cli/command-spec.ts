import type { Options } from '../support/options.js';

export interface Flag {
  name: string;
  short?: string;
  /** `pairs` takes `key:value` words, `list` any words. Anything else names its one value. Absent, it is a switch. */
  takes?: string;
  /** It takes one value, and each repeat of it adds to the first. */
  adds?: boolean;
  /** For a list, which the Ruby CLI lets be empty. */
  needsValue?: boolean;
  help: string;
}

export interface Invocation {
  args: string[];
  options: Options;
  list(name: string): string[];
  pairs(name: string): Map<string, string>;
}

/** Gives the exit code. */
export type Handler = (call: Invocation) => number | Promise<number>;

export interface CommandSpec {
  /** With its arguments, and its parent's name first. */
  usage: string;
  help: string;
  example: string;
  flags: Flag[];
  /** Failures are `{"errors": …}` on standard output with exit code 3, as in the Ruby CLI. */
  jsonErrors?: boolean;
  /** Each command loads only its own code. */
  load: () => Promise<Handler>;
}

export const URL_FLAG: Flag = {
  name: 'inferno-base-url',
  short: 'I',
  takes: 'url',
  help: 'Inferno, with its path if it has one (default: $INFERNO_BASE_URL, else http://localhost:4567)',
};

export const CA_FLAG: Flag = {
  name: 'ca-certificate',
  takes: 'file',
  adds: true,
  help: 'a PEM file of certificate authorities to trust besides the usual ones; may be repeated',
};

/** For each command that calls Inferno. */
export const CONNECTION_FLAGS = [URL_FLAG, CA_FLAG];

export const comparisonFlags = (fallback: 'on' | 'off'): Flag[] => [
  { name: 'compare-messages', short: 'm', help: `compare each result's messages (default: ${fallback})` },
  { name: 'compare-result-message', short: 'r', help: `compare each result's result_message (default: ${fallback})` },
];

export const onlyDifferentFlag = (fallback: 'on' | 'off'): Flag => ({
  name: 'only-different-messages',
  short: 'd',
  help: `leave matching messages out of the CSV (default: ${fallback})`,
});

export const SCRIPT_FLAGS: Flag[] = [
  ...CONNECTION_FLAGS,
  ...comparisonFlags('on'),
  onlyDifferentFlag('on'),
  { name: 'poll-interval', short: 'p', takes: 'seconds', help: 'a fixed pause between polls (default: adaptive)' },
  {
    name: 'default-poll-timeout',
    short: 't',
    takes: 'seconds',
    help: 'how long to wait for the next step (default: 120)',
  },
  { name: 'command-timeout', takes: 'seconds', help: 'how long a command step may take (default: 900)' },
  { name: 'known-errors', help: 'scripts named *_error.yaml are meant to fail' },
];

export const KIT_FLAGS: Flag[] = [
  {
    name: 'kit',
    takes: 'kit',
    adds: true,
    help: 'start Inferno from a folder with a Gemfile, or from gems, as NAME or NAME@VERSION; may be repeated',
  },
  {
    name: 'kit-services',
    takes: 'which',
    help: 'auto (default) starts the validator and FHIRPath service if needed; none does not',
  },
  { name: 'validator-image', takes: 'image', help: "the validator's Docker image, for gems" },
  {
    name: 'validator-memory',
    takes: 'size',
    help: "the validator's heap, such as 3g (default: by the machine and the suites)",
  },
  { name: 'terminology-server', takes: 'url', help: "for the kit's validators, or none (default: the kit's)" },
  { name: 'kit-listen', takes: 'address', help: 'where Inferno listens, such as 0.0.0.0 (default: loopback)' },
  { name: 'cache', help: 'keep gems and FHIR packages between runs (default: on)' },
  { name: 'ready-timeout', takes: 'seconds', help: 'how long to wait for Inferno to answer (default: 120)' },
];
