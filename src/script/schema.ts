import { setupEntry } from './actions/http.js';
import { STEP_ACTIONS } from './actions/index.js';
import { listOf, mappingOf, oneOrList, scalar, SCALAR, type Schema } from './schema-parts.js';

const older = (name: string): Schema => ({ ...scalar(`An older name for ${name}.`), deprecated: true });
const toggle = (description: string): Schema => ({ description, enum: [true, false, 'true', 'false'] });

const session = mappingOf('A session to create.', {
  suite: scalar('The id, title or short title of the suite. Required.'),
  name: scalar('What steps and tokens call this session. Defaults to the suite as written.'),
  preset: scalar('The id or title of a preset that Inferno has, or the path of a .json or .json.erb file.'),
  suite_options: {
    description: 'Suite options, by id or title, each with a value or its label.',
    type: 'object',
    additionalProperties: { type: SCALAR },
  },
  suite_id: older('suite'),
  preset_id: older('preset'),
});

const rule = mappingOf(
  'Literal text (with its URL-encoded form) or a Ruby /regex/, alone or in a mapping with a replacement.',
  {
    pattern: oneOrList('Literal text or a Ruby /regex/ with the options i, m and x.'),
    patterns: oneOrList('Several patterns that share the replacement.'),
    replacement: scalar('What matches become; \\1 is the first group. Defaults to <NORMALIZED>.'),
  },
  { type: [...SCALAR, 'object'] },
);

const condition = mappingOf('A test of one value.', {
  field: scalar('inputs.NAME, env.NAME, configuration_messages or inferno_base_url.'),
  matches: scalar('A Ruby regex, without slashes, that must match.'),
  not_matches: scalar('A Ruby regex, without slashes, that must not match.'),
});

const allowance = mappingOf(
  'Results that match for some tests, whatever their text.',
  {
    test: { ...oneOrList('Tests or groups, by short or full id.'), minItems: 1 },
    results: listOf(
      'The statuses that match.',
      { enum: ['pass', 'omit', 'skip', 'fail', 'cancel', 'error'] },
      { minItems: 1 },
    ),
    reason: scalar('Why. The report shows it.'),
    until: scalar('The last day on which it holds, as 2027-03-01.'),
  },
  { required: ['test', 'results', 'reason'] },
);

const comparison = {
  message_types: listOf('The only types of message that are compared and stored.', {
    enum: ['error', 'warning', 'info'],
  }),
  ignore_messages: oneOrList('Messages that hold this text, or match this Ruby /regex/, are not compared or stored.'),
  allow: listOf('Known failures, each with its reason.', allowance),
  expect: { description: 'In place of an expected file: every required test passes or is omitted.', enum: ['pass'] },
  server_may_fail: toggle('The script tests a server that refuses every request, on purpose.'),
  default_normalizations: toggle(
    "For a file in Inferno's draft format: replace the base URL, times and 64 hex digits.",
  ),
  expected_results_file: scalar("The expected results, relative to the script's folder."),
  alternate_expected_files: listOf(
    'Other expected files. The first whose conditions all hold is used.',
    mappingOf(
      'An expected file for some conditions.',
      { file: scalar("Relative to the script's folder."), when: listOf('Conditions that must all hold.', condition) },
      { required: ['file'] },
    ),
  ),
  compare_messages: toggle("Compare each result's messages. On by default."),
  compare_result_message: toggle("Compare each result's result_message. On by default."),
  compare_requests: toggle("Compare each result's requests by direction, verb, URL and status. Off by default."),
  compare_io: toggle("Compare each result's inputs and outputs by name and value. Off by default."),
};

const step = mappingOf(
  'A state to match, and the one action to take in it.',
  {
    status: { description: 'The state of the session.', enum: ['created', 'waiting', 'done'] },
    last_completed: scalar('What was run (done) or the test that waits (waiting): a short id, a full id or "suite".'),
    last_test: { ...scalar('From an older format: the last test that ran.'), deprecated: true },
    session: scalar('The session whose state is matched.'),
    setup: listOf("What is done before this step's action.", setupEntry),
    start_run: mappingOf(
      'Starts a run.',
      {
        runnable: scalar('A short id, a full id, the end of one after a "-", or "suite".'),
        session: scalar('The session to run in. Required with several sessions.'),
        inputs: {
          description: 'Inputs by name: text with tokens, a mapping or list (sent as JSON), or "@file".',
          type: 'object',
        },
      },
      { required: ['runnable'] },
    ),
    ...Object.fromEntries(Object.entries(STEP_ACTIONS).map(([key, { schema }]) => [key, schema])),
    action: {
      description: 'END_SCRIPT, NOOP or WAIT, in any letter case.',
      type: 'string',
      examples: ['END_SCRIPT', 'NOOP', 'WAIT'],
    },
    delay: { description: 'Seconds to pause before the action.', type: 'number', minimum: 0 },
    timeout: {
      description: 'Seconds to wait for the next matching state.',
      type: ['number', 'string'],
      minimum: 0,
      pattern: '^\\s*([0-9]|$)',
    },
    next_poll_session: scalar('The session to watch after this step.'),
    state_description: { description: 'Logged when the step matches.' },
    action_description: { description: 'Logged when the step matches.' },
  },
  { required: ['status'] },
);

export const scriptSchema: Schema = mappingOf(
  'An Inferno execution script.',
  {
    sessions: listOf('The sessions to create.', session, { minItems: 1 }),
    setup: listOf('What is done once Inferno is ready, before the first step of each attempt.', setupEntry),
    steps: listOf('What to do in each state. The first step that matches is taken.', step),
    comparison_config: mappingOf('How results are compared with the expected ones.', {
      normalized_strings: {
        description: 'Rules applied in order, to both sides, before comparing.',
        type: ['array', 'string'],
        items: rule,
      },
      ...comparison,
      sessions: {
        description: 'Settings for each session, by name.',
        type: 'object',
        additionalProperties: mappingOf('Settings for one session.', comparison),
      },
    }),
    wait_group: scalar('Scripts with waiting steps run side by side only when they name different groups.'),
  },
  {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Inferno execution script',
    required: ['sessions', 'steps'],
    patternProperties: { '^(x-|\\.)': { description: 'A place for YAML anchors.' } },
  },
);
