import { Command, CommanderError, Option } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { Options } from '../support/options.js';
import { Failure, formatProblem, toProblem } from '../support/problem.js';
import type { Invocation, CommandSpec, Flag } from './command-spec.js';
import { COMMANDS } from './commands.js';
import { printErrors, say } from './output.js';
import { RUBY_COMMANDS } from './ruby/commands.js';
import { fromThor, isRepeated } from './thor.js';

export const ALL_COMMANDS = [...COMMANDS, ...RUBY_COMMANDS];
const PARENTS: Record<string, string> = { session: 'Create, drive and compare sessions.', suite: 'Look into a suite.' };
const VALUE_NAMES: Record<string, string> = { pairs: 'key:value...', list: 'words...' };

export const wordsOf = ({ usage }: CommandSpec): string[] => usage.split(' ').filter((word) => /^\w/.test(word));
const example = ({ example: words }: CommandSpec): string => `\nExample:\n  ${manifest.name} ${words}`;

/** Every flag reaches commander with a value; help shows a switch as people write it. */
function toOption(flag: Flag): Option {
  const { name, short, takes, help } = flag;
  const lead = short ? `-${short}, ` : '';
  const option = new Option(`${lead}--${name} <value>`, help);
  option.flags = takes ? `${lead}--${name} <${VALUE_NAMES[takes] ?? takes}>` : `${lead}--[no-]${name}`;
  return isRepeated(flag) || flag.adds
    ? option.argParser((value, earlier: string[] | undefined) => [...(earlier ?? []), value])
    : option;
}

function callOf(command: Command): Invocation {
  const valueOf = (name: string): unknown =>
    command.getOptionValue(name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()));
  const list = (name: string): string[] => (valueOf(name) as string[] | undefined) ?? [];
  const toPair = (word: string): [string, string] => {
    const colon = word.indexOf(':');
    if (colon < 0) throw new Failure(`"${word}" is not a key:value pair`);
    return [word.slice(0, colon), word.slice(colon + 1)];
  };
  const options = new Options((name) => valueOf(name) as string | string[] | undefined);
  return { args: command.args, options, list, pairs: (name) => new Map(list(name).map(toPair)) };
}

function buildProgram(onCall: (spec: CommandSpec, call: Invocation) => void): Command {
  const program = new Command(manifest.name).description(manifest.description).version(manifest.version).exitOverride();
  program.configureOutput({
    outputError: (text) => {
      say(text.trimEnd());
    },
  });
  program.enablePositionalOptions().showHelpAfterError('(add --help for usage)');
  for (const spec of ALL_COMMANDS) {
    const [first = '', second] = wordsOf(spec);
    let parent = program;
    if (second) {
      parent =
        program.commands.find((command) => command.name() === first) ??
        program
          .command(first)
          .description(PARENTS[first] ?? '')
          .addHelpText('after', example(spec));
    }
    const command = parent.command(second ? spec.usage.slice(first.length + 1) : spec.usage).description(spec.help);
    for (const flag of spec.flags) command.addOption(toOption(flag));
    command.addHelpText('after', example(spec)).action(() => {
      onCall(spec, callOf(command));
    });
  }
  return program.addHelpText('after', `\nExample:\n  ${manifest.name} run -I http://localhost:4567`);
}

/** Gives the exit code. */
export async function main(argv: string[]): Promise<number> {
  let chosen: { spec: CommandSpec; call: Invocation } | undefined;
  try {
    const spec = ALL_COMMANDS.find((candidate) =>
      wordsOf(candidate).every((name, index) => name === argv[index]?.replaceAll('-', '_')),
    );
    const words = spec ? [...wordsOf(spec), ...fromThor(argv.slice(wordsOf(spec).length), spec.flags)] : argv;
    buildProgram((called, call) => (chosen = { spec: called, call })).parse(words, { from: 'user' });
    return chosen ? await (await chosen.spec.load())(chosen.call) : 1;
  } catch (thrown) {
    if (thrown instanceof CommanderError) return thrown.exitCode;
    if (chosen?.spec.jsonErrors) return printErrors(thrown);
    say(formatProblem(toProblem(thrown)));
    return 1;
  }
}
