import {
  describeOption,
  KIT_OPTIONS,
  OPTION_ROWS,
  OPTIONS,
  type OptionName,
  type OptionRow,
} from '../support/option-table.js';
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

function toFlag(name: string, row: OptionRow): Flag {
  const { short, isList, choices } = row;
  // One that may also be auto stays a switch, so that --no-NAME works.
  const takes = row.takes ?? (choices && !choices.includes('true') ? 'choice' : undefined);
  const fallback = row.default ?? row.otherwise;
  return {
    name,
    short,
    takes,
    adds: isList,
    help: `${describeOption(row)}${fallback ? ` (default: ${fallback})` : ''}`,
  };
}

/** The flag of an option. `changes` are for a command in which it has another default or meaning. */
export const flagFor = (name: OptionName, changes?: Partial<OptionRow>): Flag =>
  toFlag(name, { ...OPTIONS[name], ...changes });

export const flagsOf = (command: 'run' | 'check' | 'stabilize'): Flag[] =>
  OPTION_ROWS.filter(([, row]) => (command === 'run' ? !row.isActionOnly : row.commands?.includes(command))).map(
    ([name, row]) => toFlag(name, row),
  );

/** For each command that calls Inferno. */
export const CONNECTION_FLAGS = [flagFor('inferno-base-url'), flagFor('ca-certificate')];

export const KIT_FLAGS = [flagFor('kit'), ...Object.entries(KIT_OPTIONS).map(([name, row]) => toFlag(name, row))];

export const comparisonFlags = (changes?: Partial<OptionRow>): Flag[] => [
  flagFor('compare-messages', changes),
  flagFor('compare-result-message', changes),
];
