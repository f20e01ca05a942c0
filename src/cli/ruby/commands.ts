import {
  type CommandSpec,
  comparisonFlags,
  type Flag,
  type Handler,
  KIT_FLAGS,
  flagFor,
  CONNECTION_FLAGS,
} from '../command-spec.js';

type Handlers<Module> = { [Name in keyof Module]: Module[Name] extends Handler ? Name : never }[keyof Module];

const session = (
  usage: string,
  help: string,
  example: string,
  handler: Handlers<typeof import('./session-commands.js')>,
  flags: Flag[] = [],
): CommandSpec => ({
  usage: `session ${usage}`,
  help,
  example: `session ${example}`,
  flags: [...CONNECTION_FLAGS, ...flags],
  jsonErrors: true,
  load: async () => (await import('./session-commands.js'))[handler],
});

/** The Ruby CLI's commands, under its names. */
export const RUBY_COMMANDS: CommandSpec[] = [
  {
    usage: 'execute_script [pattern]',
    help: 'Run one script, or all that match a pattern (default: $FILTER, else execution_scripts/**/*.yaml).',
    example: 'execute_script execution_scripts/launch_with_commands.yaml --allow-commands',
    flags: [
      ...CONNECTION_FLAGS,
      ...comparisonFlags(),
      ...(
        ['only-different-messages', 'poll-interval', 'default-poll-timeout', 'command-timeout', 'known-errors'] as const
      ).map((name) => flagFor(name)),
      {
        name: 'allow-commands',
        help: 'permit command steps; among several scripts, _with_commands in a name does too',
      },
      { name: 'ready-timeout', takes: 'seconds', help: 'how long to wait for Inferno to answer (default: 5)' },
    ],
    load: async () => (await import('./execute-script.js')).executeScript,
  },
  {
    usage: 'execute',
    help: 'Run a suite, or some of its groups and tests. Exits 0 only when they pass.',
    example: 'execute --suite us_core_v610 --groups 2 --inputs url:http://localhost:8080/fhir patient_ids:85',
    flags: [
      ...CONNECTION_FLAGS,
      ...KIT_FLAGS,
      { name: 'suite', short: 's', takes: 'id', help: 'the suite' },
      { name: 'suite-options', short: 'u', takes: 'pairs', help: 'suite options' },
      { name: 'groups', short: 'g', takes: 'list', help: 'short ids of groups' },
      { name: 'tests', short: 't', takes: 'list', help: 'short ids of tests' },
      { name: 'short-ids', short: 'r', takes: 'list', help: 'short ids of groups or tests' },
      { name: 'inputs', short: 'i', takes: 'pairs', help: "inputs, over the preset's" },
      { name: 'preset-id', short: 'P', takes: 'id', help: 'a preset that Inferno has' },
      { name: 'preset-file', short: 'p', takes: 'file', help: 'a preset file' },
      { name: 'outputter', short: 'o', takes: 'format', help: 'console (default), plain, json or quiet' },
      { name: 'verbose', short: 'v', help: 'also show messages, requests, inputs and outputs' },
    ],
    load: async () => (await import('./execute.js')).execute,
  },
  session(
    'create <suite>',
    'Create a session for a suite, by id or title.',
    'create us_core_v610 -p my_preset',
    'create',
    [
      { name: 'suite-options', short: 'o', takes: 'pairs', help: 'suite options, by id or title' },
      { name: 'preset', short: 'p', takes: 'name', help: 'a preset, by id or title' },
    ],
  ),
  session(
    'start_run <session> <runnable>',
    'Start a run of a test, a group or "suite".',
    'start_run 7uLiz9qX4og 1.2 -i patient_id:85',
    'startRun',
    [{ name: 'inputs', short: 'i', takes: 'pairs', help: "inputs, over the session's; @path reads a file" }],
  ),
  session('status <session>', "Show the status of the session's last run.", 'status 7uLiz9qX4og', 'status'),
  session('cancel_run <session>', "Cancel the session's active run.", 'cancel_run 7uLiz9qX4og', 'cancelRun'),
  session('data <session>', "Show the session's stored inputs and outputs.", 'data 7uLiz9qX4og', 'data'),
  session('results <session>', "Show the session's latest results.", 'results 7uLiz9qX4og', 'results'),
  session(
    'compare <session>',
    "Compare the session's results with a file or another session.",
    'compare 7uLiz9qX4og -f expected.json -m -r',
    'compareSession',
    [
      {
        name: 'expected-results-file',
        short: 'f',
        takes: 'file',
        help: 'the expected results; a mismatch is written beside them',
      },
      {
        name: 'expected-results-session',
        short: 's',
        takes: 'id',
        help: 'a session whose results are the expected ones',
      },
      ...comparisonFlags({ default: 'false' }),
      flagFor('only-different-messages', { default: 'false' }),
      { name: 'normalized-strings', short: 'n', takes: 'list', help: 'literal texts and /regexes/ to normalize away' },
    ],
  ),
  {
    usage: 'suites',
    help: 'List the suites.',
    example: 'suites -I http://localhost:4567',
    flags: [...CONNECTION_FLAGS, ...KIT_FLAGS],
    jsonErrors: true,
    load: async () => (await import('./suites.js')).suites,
  },
  {
    usage: 'suite describe <suite>',
    help: "Show a suite's description and options.",
    example: 'suite describe us_core_v610',
    flags: [...CONNECTION_FLAGS],
    jsonErrors: true,
    load: async () => (await import('./suites.js')).describe,
  },
  {
    usage: 'suite input_template <suite>',
    help: "Print a preset with all of a suite's inputs.",
    example: 'suite input_template us_core_v610 -f my_preset.json',
    flags: [
      ...CONNECTION_FLAGS,
      { name: 'filename', short: 'f', takes: 'name', help: 'write it to config/presets/NAME' },
    ],
    jsonErrors: true,
    load: async () => (await import('./suites.js')).inputTemplate,
  },
];
