import {
  comparisonFlags,
  CONNECTION_FLAGS,
  flagFor,
  flagsOf,
  KIT_FLAGS,
  type CommandSpec,
  type Flag,
} from './command-spec.js';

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
      ...flagsOf('run'),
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
      { name: 'failed', help: "like --only, for the tests that got worse in the report folder's last run" },
    ],
    load: async () => (await import('./run.js')).run,
  },
  {
    usage: 'check [scripts...]',
    help: 'Find mistakes in scripts without running a test; given a URL, against its suites too.',
    example: 'check -I http://localhost:4567',
    flags: [...flagsOf('check'), flagFor('report-dir', { help: 'Also writes a report there.', otherwise: undefined })],
    load: async () => (await import('./run.js')).check,
  },
  {
    usage: 'stabilize [scripts...]',
    help: 'Run scripts several times, write rules for the text that varies, and record baselines that hold.',
    example: 'stabilize --kit us_core_test_kit@1.2.0 --runs 3',
    flags: [
      ...flagsOf('stabilize'),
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
    flags: [flagFor('fail-on'), flagFor('report-dir')],
    load: async () => (await import('./reports.js')).merge,
  },
  {
    usage: 'accept <report> [scripts...]',
    help: 'Put the expected files that a report folder or zip proposes in place.',
    example: 'accept inferno-report.zip execution_scripts/launch.yaml',
    flags: [
      flagFor('working-directory', { help: 'The root of the checkout.' }),
      flagFor('allow-paths'),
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
      ...comparisonFlags(),
      flagFor('inferno-base-url', { help: 'The Inferno that gave the results, for a file in its draft format.' }),
    ],
    jsonErrors: true,
    load: async () => (await import('./compare.js')).compareFiles,
  },
  {
    usage: 'coverage [scripts...]',
    help: 'Say which tests the baselines never run, never see pass, and never see fail. It runs nothing.',
    example: 'coverage --kit .',
    flags: [...CONNECTION_FLAGS, ...KIT_FLAGS, { name: 'json', help: "print each suite's lists of short ids as JSON" }],
    load: async () => (await import('./coverage.js')).coverage,
  },
  {
    usage: 'init [suite]',
    help: 'Write a commented script for a suite, and a workflow that runs it.',
    example: 'init us_core_v610 --kit us_core_test_kit@1.2.0',
    flags: [
      ...CONNECTION_FLAGS,
      ...KIT_FLAGS,
      OUTPUT,
      { name: 'group', takes: 'id', help: 'the group that the script runs' },
      { name: 'uses', takes: 'owner/repo@ref', help: 'where the workflow gets this action' },
    ],
    load: async () => (await import('./authoring/init.js')).init,
  },
  {
    usage: 'record <session-url>',
    help: "Turn a session from Inferno's UI into a script and its expected results.",
    example: 'record http://localhost:4567/us_core_v610/7uLiz9qX4og',
    flags: [OUTPUT, flagFor('ca-certificate')],
    load: async () => (await import('./authoring/record.js')).record,
  },
];
