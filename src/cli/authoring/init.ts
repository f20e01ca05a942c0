import { existsSync } from 'node:fs';
import { givenUrl } from '../../inferno/address.js';
import { findSuite, withFirstValues } from '../../inferno/catalog.js';
import type { Inferno } from '../../inferno/client.js';
import { SessionData } from '../../inferno/run-inputs.js';
import { holdsCredentials, type InputDefinition, type Suite } from '../../inferno/types.js';
import { Failure } from '../../support/problem.js';
import { asText, isBlank } from '../../support/values.js';
import type { Handler } from '../command.js';
import { connect, typed } from '../connect.js';
import { print, say } from '../output.js';
import { comment, scriptPath, usualRules, writeNewFiles, yamlLines } from './writing.js';

const WORKFLOW = '.github/workflows/inferno-regression.yml';
const SOMEWHERE = 'your-org/inferno-regression@main';

const workflow = (uses: string, url: string): string => `name: Inferno regression

on:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read
  pull-requests: write # for the comment

jobs:
  inferno:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      # Unless Inferno is hosted, install it here and give start-command below.
      - uses: ${JSON.stringify(uses)}
        with:
          inferno-base-url: ${JSON.stringify(url)}
          # start-command: bundle exec inferno start
`;

interface Outline {
  suite: Suite;
  preset?: string;
  options: Record<string, string>;
  unset: InputDefinition[];
}

/** Takes the first preset and the first value of each option, and asks Inferno which inputs that leaves open. */
async function outline(inferno: Inferno, name: string): Promise<Outline> {
  const suite = findSuite(await inferno.suites(), typed(name));
  const preset = suite.presets?.[0]?.id;
  const options = withFirstValues(suite, []);
  const session = await inferno.createSession({ test_suite_id: suite.id, preset_id: preset, suite_options: options });
  const data = new SessionData(await inferno.sessionData(session.id));
  const unset = (session.test_suite.inputs ?? []).filter((input) => !input.locked && isBlank(data.get(input.name)));
  return { suite, preset, options: Object.fromEntries(options.map(({ id, value }) => [id, value])), unset };
}

function inputLine({ name, title, type, optional, default: fallback, options }: InputDefinition): string {
  const notes = [
    title,
    !optional && isBlank(fallback)
      ? 'required'
      : !isBlank(fallback) && !holdsCredentials(type) && `default: ${asText(fallback)}`,
    options?.list_options && `from: ${options.list_options.map(({ value }) => value).join(', ')}`,
    holdsCredentials(type) && "a mapping; put its secrets in the workflow's secret-inputs",
  ];
  return comment(`${name}: # ${notes.filter(Boolean).join('; ') || 'optional'}`, 4);
}

function scriptText({ suite, preset, options, unset }: Outline, url: string): string {
  const others = (suite.presets ?? []).slice(1).map(({ id }) => id);
  return [
    comment(
      `Runs ${suite.title ?? suite.id}. The first run records the expected results and fails: review and commit them.`,
      0,
    ),
    'sessions:',
    ...yamlLines([{ suite: suite.id, preset, suite_options: isBlank(options) ? undefined : options }], 1),
    ...(others.length > 0 ? [comment(`Other presets: ${others.join(', ')}`, 2)] : []),
    '',
    'comparison_config:',
    comment('Text that changes from run to run is replaced before comparing.', 1),
    ...yamlLines({ normalized_strings: usualRules(url) }, 1),
    '',
    'steps:',
    ...yamlLines([{ status: 'created', timeout: 600, start_run: { runnable: 'suite' } }], 1),
    ...(unset.length > 0 ? ['      inputs:', ...unset.map(inputLine)] : []),
    '',
    comment('A test that waits needs a step like this. A run that meets one says what to write.', 1),
    '  # - status: waiting',
    "  #   last_completed: '1.01'",
    "  #   http_get: '{wait_outputs.confirmation_url}'",
    '',
    ...yamlLines([{ status: 'done', last_completed: 'suite', action: 'END_SCRIPT' }], 1),
    '',
  ].join('\n');
}

export const init: Handler = async ({ args: [name = ''], options }) => {
  const inferno = connect(options).with({ retryMs: 500 });
  const found = await outline(inferno, name).catch((thrown: unknown): Outline => {
    if (givenUrl(options) || !(thrown instanceof Failure) || thrown.details.cause !== 'inferno') throw thrown;
    say(`warning: no Inferno answers at ${inferno.url}, so the script lists no preset, options or inputs.`);
    return { suite: { id: name }, options: {}, unset: [] };
  });
  const files = new Map([[scriptPath(options, found.suite.id), scriptText(found, inferno.url)]]);
  const uses = options.word('uses');
  if (!existsSync(WORKFLOW)) files.set(WORKFLOW, workflow(uses ?? SOMEWHERE, inferno.url));
  writeNewFiles(files);
  if (!files.has(WORKFLOW)) print(`Kept ${WORKFLOW}`);
  else if (!uses) print(`In the workflow, replace ${SOMEWHERE} with the repository that you get this action from.`);
  print('Next: inferno-regression run');
  return 0;
};
