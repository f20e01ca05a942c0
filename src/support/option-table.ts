// Every option of the action and of the CLI's `run`. `npm run bundle` writes them into action.yml and docs/action.md.

export interface OptionRow {
  /** A sentence or two of plain text, for action.yml, `--help` and the manual. */
  readonly help: string;
  /** The manual's page on it. */
  readonly see?: string;
  /** The value that applies when none is given. */
  readonly default?: string;
  /** What applies, in words, where that is no fixed value. */
  readonly otherwise?: string;
  readonly choices?: readonly string[];
  /** What `--help` calls its value. An option with neither this nor `choices` is true or false. */
  readonly takes?: string;
  /** It takes several values: one a line, or one for each repeat of its flag. */
  readonly isList?: boolean;
  readonly short?: string;
  /** The CLI's commands that take it as a flag, besides `run`. */
  readonly commands?: readonly ('check' | 'stabilize')[];
  readonly isActionOnly?: boolean;
  /** A command that a report prints has it too, unless it has its default. */
  readonly isPassedOn?: boolean;
  /** action.yml leaves its default out, so that the code can tell whether it was given. */
  readonly hidesDefault?: boolean;
}

export const FAIL_ON = ['difference', 'regression', 'never'] as const;

const ALL = ['check', 'stabilize'] as const;
const STABILIZE = ['stabilize'] as const;

const COMMON = {
  kit: {
    help: 'Starts Inferno from gems, one a line, as NAME or NAME@VERSION, or from a folder with a Gemfile.',
    see: 'kit.md',
    takes: 'kit',
    isList: true,
    commands: ALL,
    isPassedOn: true,
  },
  'fail-on': {
    help: 'Which differences from the baseline fail the run. In mode merge, the default is regression if every report used that.',
    see: 'comparing.md#the-gate',
    choices: FAIL_ON,
    default: 'difference',
    hidesDefault: true,
  },
  inputs: {
    help: "A YAML mapping of Inferno input names (NAME or SESSION.NAME) to values, which replace the scripts' own.",
    see: 'action.md#inputs-from-the-workflow',
    takes: 'yaml',
    isList: true,
    commands: ALL,
  },
  'secret-inputs': {
    help: 'Like inputs, for values that no log, comment or artifact may show.',
    see: 'security.md#secrets',
    takes: 'yaml',
    isList: true,
    commands: ALL,
  },
  scripts: {
    help: 'Globs of the scripts to run, one a line. One that starts with "!" leaves files out. The CLI takes them as its arguments.',
    otherwise: '$FILTER, else execution_scripts/**/*.yaml',
    takes: 'globs',
    isActionOnly: true,
  },
} as const;

const CONNECTION = {
  'inferno-base-url': {
    help: "Inferno's URL. It may have a path, such as /suites, and user:password@.",
    otherwise: '$INFERNO_BASE_URL, else http://localhost:4567',
    takes: 'url',
    short: 'I',
    commands: ALL,
  },
  'ca-certificate': {
    help: 'PEM files, one a line, of certificate authorities to trust besides the usual ones.',
    see: 'action.md#certificates',
    takes: 'file',
    isList: true,
    commands: ALL,
    isPassedOn: true,
  },
  'start-command': {
    help: 'In place of kit, a shell command that starts Inferno. It is stopped with its children at the end, and its log goes in the report.',
    takes: 'command',
    commands: ALL,
    isPassedOn: true,
  },
} as const;

export const KIT_OPTIONS = {
  'kit-services': {
    help: 'With auto, kit starts the validator and the FHIRPath service if the kit needs them and the environment does not name them. With none, it starts only Redis.',
    choices: ['auto', 'none'],
    default: 'auto',
    commands: ALL,
    isPassedOn: true,
  },
  'validator-image': {
    help: "The validator's Docker image, for a kit from gems. A folder's compose file names its own.",
    takes: 'image',
    default: 'infernocommunity/inferno-resource-validator:1.0.84',
    hidesDefault: true,
    commands: ALL,
    isPassedOn: true,
  },
  'validator-memory': {
    help: "The validator's heap, such as 3g.",
    see: 'kit.md#the-validator',
    otherwise: 'a size that fits the machine and the suites',
    takes: 'size',
    commands: ALL,
    isPassedOn: true,
  },
  'terminology-server': {
    help: "A URL, or none, for the kit's validators.",
    otherwise: "the kit's own",
    takes: 'url',
    commands: ALL,
    isPassedOn: true,
  },
  'kit-listen': {
    help: 'The IP address that Inferno listens on, such as 0.0.0.0, for a server that must call it.',
    see: 'kit.md#a-server-that-calls-inferno',
    otherwise: 'loopback',
    takes: 'address',
    commands: ALL,
    isPassedOn: true,
  },
  'ready-timeout': {
    help: 'Seconds to wait for Inferno, or each of its services, to answer.',
    takes: 'seconds',
    default: '120',
    commands: ALL,
    isPassedOn: true,
  },
  cache: {
    help: 'Whether kit keeps gems and FHIR packages between runs. A cache that fails gives only a warning.',
    default: 'true',
    commands: ALL,
  },
} as const;

const SCRIPTS = {
  'working-directory': {
    help: 'The folder in which globs start and commands run.',
    takes: 'folder',
    default: '.',
    commands: ALL,
    isPassedOn: true,
  },
  'if-no-scripts': {
    help: 'What to do when no script matches.',
    choices: ['error', 'warn', 'ignore'],
    default: 'error',
    commands: ALL,
  },
  'allow-commands': {
    help: 'Which scripts may run shell commands. With by-name, the file name must contain _with_commands.',
    choices: ['by-name', 'always', 'never'],
    default: 'by-name',
    commands: ALL,
    isPassedOn: true,
  },
  'allow-paths': {
    help: 'Folders outside the workspace, one a line, in which scripts may read and write their files.',
    takes: 'folders',
    isList: true,
    commands: ALL,
    isPassedOn: true,
  },
  'known-errors': {
    help: 'Whether scripts named *_error.yaml are meant to fail.',
    see: 'reports.md#known-errors',
    default: 'false',
    commands: ['check'],
  },
} as const;

const COMPARING = {
  'compare-messages': {
    help: "Whether each result's messages are compared.",
    default: 'true',
    short: 'm',
    commands: STABILIZE,
    isPassedOn: true,
  },
  'compare-result-message': {
    help: "Whether each result's result_message is compared.",
    default: 'true',
    short: 'r',
    commands: STABILIZE,
    isPassedOn: true,
  },
  'update-expected': { help: 'Whether expected files that differ are rewritten in place.', default: 'false' },
  'only-different-messages': {
    help: 'Whether the CSV leaves out the messages that match.',
    default: 'true',
    short: 'd',
    commands: STABILIZE,
  },
  'follow-up-requests': {
    help: 'After a session with failures, sends the server up to 100 reads and searches, to tell an outage from a defect and to prove causes.',
    see: 'security.md#follow-up-requests',
    default: 'true',
    commands: STABILIZE,
  },
  'report-bodies': {
    help: 'Whether the report shows resources and the bodies of requests and replies, which may hold patient data. With auto, a public repository leaves out those that took credentials to another machine.',
    see: 'security.md#patient-data',
    choices: ['auto', 'true', 'false'],
    default: 'auto',
    commands: STABILIZE,
  },
  'report-dir': {
    help: 'Where the report goes. An earlier report there is replaced.',
    otherwise: 'a new folder under $RUNNER_TEMP, or inferno-report for the CLI',
    takes: 'folder',
    commands: STABILIZE,
  },
} as const;

const RUNNING = {
  retries: {
    help: 'How often a script that fails the run is tried again, in new sessions.',
    see: 'reports.md#outages',
    takes: 'number',
    default: '0',
  },
  concurrency: {
    help: 'How many scripts run side by side. With auto, as many as the memory allows.',
    see: 'action.md#concurrency',
    takes: 'number',
    default: '1',
    commands: STABILIZE,
  },
  shard: {
    help: "This job's share of the scripts, such as 2/4.",
    see: 'action.md#shards',
    takes: 'i/n',
    commands: STABILIZE,
  },
  'shard-timings': {
    help: 'An earlier report.json, whose times balance the shards and say which scripts start first. Every shard needs the same one.',
    takes: 'file',
    commands: STABILIZE,
  },
  'default-poll-timeout': {
    help: 'Seconds to wait for the next step where a step sets no timeout, and for one call to Inferno to succeed.',
    takes: 'seconds',
    default: '120',
    short: 't',
    commands: STABILIZE,
    isPassedOn: true,
  },
  'poll-interval': {
    help: 'A fixed number of seconds between polls.',
    otherwise: 'adaptive',
    takes: 'seconds',
    short: 'p',
    commands: STABILIZE,
  },
  'command-timeout': {
    help: 'Seconds that one command may take.',
    takes: 'seconds',
    default: '900',
    commands: STABILIZE,
    isPassedOn: true,
  },
} as const;

const GITHUB = {
  mode: {
    help: "Whether to run the scripts, only check them, merge the reports of other jobs, or commit a run's results as the baseline.",
    choices: ['run', 'check', 'merge', 'accept'],
    default: 'run',
    isActionOnly: true,
  },
  comment: {
    help: "When to comment on the branch's open pull request.",
    choices: ['always', 'on-failure', 'never'],
    default: 'always',
    isActionOnly: true,
  },
  'comment-key': {
    help: 'Runs with the same key share one comment.',
    otherwise: 'the workflow, job, matrix values, shard and mode',
    isActionOnly: true,
  },
  'upload-artifact': { help: 'Whether the report is uploaded.', default: 'true', isActionOnly: true },
  'artifact-name': {
    help: "The artifact's name.",
    otherwise: 'one that is unique in the run and starts with inferno-report-, or with inferno-merged- in mode merge',
    isActionOnly: true,
  },
  'artifact-paths': {
    help: 'Globs, one a line, of logs to add to the artifact. They are redacted, and symbolic links are left out.',
    isActionOnly: true,
  },
  'retention-days': {
    help: 'How long the artifact is kept.',
    otherwise: "the repository's setting",
    isActionOnly: true,
  },
  'merge-pattern': {
    help: 'The names of the artifacts that modes merge and accept read. A "*" stands for any text.',
    see: 'action.md#shards',
    default: 'inferno-report-*',
    isActionOnly: true,
  },
  'run-id': {
    help: 'The workflow run whose reports merge and accept read. Mode accept takes several, or finds them itself.',
    see: 'reports.md#accepting-on-github',
    otherwise: 'this run, or the one that triggered it',
    isActionOnly: true,
  },
  'github-token': {
    help: "The token for the comment, for another run's artifacts, and for the commit of mode accept.",
    default: '${{ github.token }}',
    isActionOnly: true,
  },
  matrix: {
    help: 'How the action tells matrix jobs apart. Leave it as it is.',
    default: '${{ toJSON(matrix) }}',
    isActionOnly: true,
  },
} as const;

export const OPTION_GROUPS: Record<string, Record<string, OptionRow>> = {
  'The five that most teams need': COMMON,
  'Reaching Inferno and your server': CONNECTION,
  'Starting Inferno with kit': KIT_OPTIONS,
  'What scripts may do': SCRIPTS,
  'Comparing and reporting': COMPARING,
  'The run': RUNNING,
  GitHub: GITHUB,
};

export const OPTIONS = {
  ...COMMON,
  ...CONNECTION,
  ...KIT_OPTIONS,
  ...SCRIPTS,
  ...COMPARING,
  ...RUNNING,
  ...GITHUB,
} satisfies Record<string, OptionRow>;

export type OptionName = keyof typeof OPTIONS;

/** The names of the options whose rows have this field. */
export type NameWith<Field extends keyof OptionRow> = {
  [Name in OptionName]: Field extends keyof (typeof OPTIONS)[Name] ? Name : never;
}[OptionName];

export const OPTION_ROWS: [name: string, row: OptionRow][] = Object.entries(OPTIONS);

/** Its help, followed by its choices. */
export const describeOption = ({ help, choices }: OptionRow): string =>
  choices ? `${help} One of ${choices.join(', ')}.` : help;
