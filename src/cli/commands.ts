import {
  CA_FLAG,
  comparisonFlags,
  CONNECTION_FLAGS,
  KIT_FLAGS,
  SCRIPT_FLAGS,
  URL_FLAG,
  type CommandSpec,
  type Flag,
} from './command-spec.js';

const FAIL_ON: Flag = { name: 'fail-on', takes: 'when', help: 'difference (default), regression or never' };
const REPORT_DIR: Flag = {
  name: 'report-dir',
  takes: 'folder',
  help: 'where the report goes (default: inferno-report)',
};

const ALLOW_PATHS: Flag = {
  name: 'allow-paths',
  takes: 'folders',
  adds: true,
  help: 'folders outside the workspace that scripts may use, one a line',
};

const RUN_FLAGS: Flag[] = [
  ...SCRIPT_FLAGS,
  { name: 'working-directory', takes: 'folder', help: 'the root for patterns and commands (default: .)' },
  ALLOW_PATHS,
  { name: 'if-no-scripts', takes: 'what', help: 'error (default), warn or ignore' },
  {
    name: 'allow-commands',
    takes: 'when',
    help: 'by-name (default: the file name holds _with_commands), always or never',
  },
  ...KIT_FLAGS,
  { name: 'start-command', takes: 'command', help: 'starts Inferno, and is ended with the run' },
  { name: 'inputs', takes: 'yaml', adds: true, help: "a mapping of Inferno inputs, over the scripts' own" },
  { name: 'secret-inputs', takes: 'yaml', adds: true, help: 'the same, for values that no output may show' },
  FAIL_ON,
  { name: 'update-expected', help: 'rewrite the expected files that differ' },
  { name: 'concurrency', takes: 'number', help: 'how many scripts run side by side (default: 1)' },
  { name: 'shard', takes: 'i/n', help: 'run one share of the scripts' },
  { name: 'shard-timings', takes: 'file', help: 'an earlier report.json, to balance the shards' },
  { name: 'retries', takes: 'number', help: 'how often a failed script is run again (default: 0)' },
  { name: 'report-bodies', help: 'show the bodies of requests and replies in the report (default: on)' },
  REPORT_DIR,
];

const FOR_CHECK =
  /^(inferno-base-url|ca-certificate|working-directory|if-no-scripts|allow-(commands|paths)|known-errors|start-command|(secret-)?inputs)$/;
const OUTPUT: Flag = {
  name: 'output',
  takes: 'file',
  help: 'the script to write (default: execution_scripts/SUITE.yaml)',
};

export const COMMANDS: CommandSpec[] = [
  {
    usage: 'run [scripts...]',
    help: 'Run scripts and write a report. Exits 0 on success, 3 on failure, 1 on bad usage.',
    example: "run 'execution_scripts/**/*.yaml' '!**/slow_*' --fail-on regression",
    flags: [
      ...RUN_FLAGS,
      {
        name: 'only',
        takes: 'list',
        needsValue: true,
        help: 'run and compare only these tests or groups, after the steps that lead up to them',
      },
      {
        name: 'base',
        takes: 'ref',
        help: 'also say what the baselines give up against this git ref, such as origin/main',
      },
      { name: 'failed', help: "the same, for those that got worse in the report folder's last run" },
    ],
    load: async () => (await import('./run.js')).run,
  },
  {
    usage: 'check [scripts...]',
    help: 'Find mistakes in scripts without running a test; given a URL, against its suites too.',
    example: 'check -I http://localhost:4567',
    flags: [
      ...RUN_FLAGS.filter(({ name }) => FOR_CHECK.test(name)),
      ...KIT_FLAGS,
      { ...REPORT_DIR, help: 'also write a report there' },
    ],
    load: async () => (await import('./run.js')).check,
  },
  {
    usage: 'stabilize [scripts...]',
    help: 'Run scripts several times, write rules for the text that varies, and record baselines that hold.',
    example: 'stabilize --kit us_core_test_kit@1.2.0 --runs 3',
    flags: [
      ...RUN_FLAGS.filter(({ name }) => !/^(fail-on|update-expected|retries|known-errors)$/.test(name)),
      { name: 'runs', takes: 'number', help: 'how many runs to learn from (default: 3)' },
    ],
    load: async () => (await import('./run.js')).stabilizeScripts,
  },
  {
    usage: 'serve',
    help: 'Start Inferno, with its web UI, and keep it up until interrupted.',
    example: 'serve --kit us_core_test_kit@1.2.0',
    flags: [...CONNECTION_FLAGS, ...KIT_FLAGS],
    load: async () => (await import('./with-kit.js')).serve,
  },
  {
    usage: 'merge <reports...>',
    help: 'Join the report folders or zips of shards into one report and verdict.',
    example: 'merge shard-1 shard-2 --report-dir merged',
    flags: [
      {
        ...FAIL_ON,
        help: 'difference, regression or never (default: regression if every report used it, else difference)',
      },
      REPORT_DIR,
    ],
    load: async () => (await import('./reports.js')).merge,
  },
  {
    usage: 'accept <report> [scripts...]',
    help: 'Put the expected files that a report folder or zip proposes in place.',
    example: 'accept inferno-report.zip execution_scripts/launch.yaml',
    flags: [
      { name: 'working-directory', takes: 'folder', help: 'the root of the checkout (default: .)' },
      ALLOW_PATHS,
      { name: 'alternates', help: "make the same changes in a session's other expected files" },
    ],
    load: async () => (await import('./reports.js')).acceptReport,
  },
  {
    usage: 'compare <expected> <actual>',
    help: 'Compare two results files, with no Inferno. Exits 0 when they match, else 3.',
    example: 'compare launch_expected.json actual.json --script launch.yaml',
    flags: [
      { name: 'script', takes: 'file', help: "use this script's comparison_config" },
      ...comparisonFlags('on'),
      { ...URL_FLAG, help: 'the Inferno that gave the results, for a file in its draft format' },
    ],
    jsonErrors: true,
    load: async () => (await import('./compare.js')).compareFiles,
  },
  {
    usage: 'init [suite]',
    help: 'Write a commented script for a suite, and a workflow that runs it.',
    example: 'init us_core_v610 --kit us_core_test_kit@1.2.0',
    flags: [
      ...CONNECTION_FLAGS,
      ...KIT_FLAGS,
      OUTPUT,
      { name: 'uses', takes: 'owner/repo@ref', help: 'where the workflow gets this action' },
    ],
    load: async () => (await import('./authoring/init.js')).init,
  },
  {
    usage: 'record <session-url>',
    help: "Turn a session from Inferno's UI into a script and its expected results.",
    example: 'record http://localhost:4567/us_core_v610/7uLiz9qX4og',
    flags: [OUTPUT, CA_FLAG],
    load: async () => (await import('./authoring/record.js')).record,
  },
];
