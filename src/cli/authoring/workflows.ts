import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { DEFAULT_URL } from '../../inferno/address.js';
import { ACCEPT_COMMENT, ACCEPT_LABEL } from '../../report/links.js';
import type { Options } from '../../support/options.js';
import { comment, yamlLines } from './writing.js';

const CHECK_WORKFLOW = '.github/workflows/inferno-regression.yml';
const ACCEPT_WORKFLOW = '.github/workflows/inferno-accept.yml';

/** The flags of `init` that the workflow needs too. */
const PASSED_ON = [
  'kit-services',
  'validator-image',
  'validator-memory',
  'terminology-server',
  'kit-listen',
  'ca-certificate',
];

/** As the clone knows it. */
function defaultBranch(): string {
  const { stdout } = spawnSync('git', ['symbolic-ref', '--short', 'refs/remotes/origin/HEAD'], { encoding: 'utf8' });
  return /^origin\/(.+)/.exec(stdout)?.[1] ?? 'main';
}

const scalar = (text: string): string => yamlLines(text, 0).join('');

const inputLines = (inputs: object): string => yamlLines(inputs, 5, '1.2').join('\n');

/** What `init` knows of the Inferno that the workflow is to use. */
export interface Target {
  readonly uses: string;
  readonly url: string;
  readonly kit: readonly string[];
  readonly isKitRepository: boolean;
  /** How many runners share a kit's scripts. */
  readonly shards?: number;
}

function kitInputs({ kit, url }: Target, options: Options): object {
  return {
    kit: kit.length > 1 ? `${kit.join('\n')}\n` : kit[0],
    ...Object.fromEntries(PASSED_ON.map((name) => [name, options.word(name)])),
    'inferno-base-url': url === DEFAULT_URL ? undefined : url,
  };
}

function stepsForServer(target: Target, options: Options): string[] {
  const step = [`      - uses: ${scalar(target.uses)}`, '        with:'];
  if (target.kit.length === 0)
    return [
      comment('Unless Inferno is hosted, give kit in place of inferno-base-url.', 3),
      ...step,
      inputLines({ 'inferno-base-url': target.url }),
    ];
  return [
    comment('Start your server here, as with: - run: docker compose up -d', 3),
    ...step,
    inputLines({ ...kitInputs(target, options), 'fail-on': 'regression' }),
  ];
}

const DISPATCH_INPUTS = `
    inputs:
      filter:
        description: A glob of the scripts to run, in place of all
      inferno-base-url:
        description: A remote Inferno to run them on, in place of this checkout's`;

/** For a kit the tests are what changes, so any difference fails, as it does in the Ruby CLI. */
function stepsForKit(target: Target, options: Options): string[] {
  const { shards = 1 } = target;
  const ofShard = { shard: `\${{ matrix.shard }}/${shards}`, comment: 'never' };
  const step = (condition: string, inputs: object): string[] => [
    `      - if: \${{ ${condition} }}`,
    `        uses: ${scalar(target.uses)}`,
    '        with:',
    inputLines({ ...inputs, scripts: '${{ inputs.filter }}', 'fail-on': 'difference', ...(shards > 1 && ofShard) }),
  ];
  const namesRuby = ['.ruby-version', '.tool-versions'].some((name) => existsSync(name));
  return [
    `      - uses: ruby/setup-ruby@v1${namesRuby ? ' # it takes the version that the repository names' : ''}`,
    ...(namesRuby ? [] : ['        with:', inputLines({ 'ruby-version': '3.3' })]),
    ...step('inputs.inferno-base-url', { 'inferno-base-url': '${{ inputs.inferno-base-url }}' }),
    ...step('!inputs.inferno-base-url', {
      ...kitInputs({ ...target, kit: target.kit.length > 0 ? target.kit : ['.'] }, options),
      concurrency: 'auto',
    }),
  ];
}

const job = (name: string, steps: readonly string[], settings: readonly string[] = []): string[] => [
  `  ${name}:`,
  '    runs-on: ubuntu-latest',
  ...settings,
  '    steps:',
  ...steps,
];

const CHECKOUT = ['      - uses: actions/checkout@v5', '        with:', '          persist-credentials: false'];

/** The job `inferno` gives the verdict either way, so that a required check keeps its name. */
function jobsFor(target: Target, options: Options): string[] {
  const { isKitRepository, shards = 1, uses } = target;
  const steps = [...CHECKOUT, ...(isKitRepository ? stepsForKit : stepsForServer)(target, options)];
  if (shards === 1) return job('inferno', steps);

  const numbers = Array.from({ length: shards }, (_, index) => index + 1).join(', ');
  const matrix = ['    strategy:', '      fail-fast: false', '      matrix:', `        shard: [${numbers}]`];
  const afterShards = [
    '    needs: shard',
    '    if: ${{ !cancelled() }}',
    '    permissions:',
    '      actions: read',
    '      contents: read',
    '      pull-requests: write',
  ];
  const merge = [`      - uses: ${scalar(uses)}`, '        with:', '          mode: merge'];
  return [
    comment('Scripts that wait need an Inferno each, so several runners share them.', 1),
    ...job('shard', steps, matrix),
    ...job('inferno', merge, afterShards),
  ];
}

const checkWorkflow = (jobs: string[], dispatchInputs: string): string => `name: Inferno regression

on:
  pull_request:
  merge_group: # without this, a merge queue would wait for the check for ever
  push: # pull requests can reuse only a cache that was saved on this branch
    branches: [${scalar(defaultBranch())}]
  workflow_dispatch:${dispatchInputs}

permissions:
  contents: read
  pull-requests: write # for the comment

jobs:
${jobs.join('\n')}
`;

const acceptWorkflow = (
  uses: string,
): string => `# This job has a workflow of its own. In the check's workflow, adding any other label would skip the
# check, and GitHub counts that as a pass.
name: Inferno accept

on:
  pull_request:
    types: [labeled]
  # These two work once this file is on the default branch.
  issue_comment:
    types: [created]
  workflow_dispatch:
    inputs:
      run-id:
        description: The runs whose results are right
        required: true

permissions:
  actions: read
  contents: write
  pull-requests: write

jobs:
  accept:
    if: >-
      github.event.label.name == '${ACCEPT_LABEL}' || inputs.run-id ||
      (github.event.issue.pull_request && startsWith(github.event.comment.body, '${ACCEPT_COMMENT}'))
    runs-on: ubuntu-latest
    steps:
      - uses: ${scalar(uses)}
        with:
          mode: accept
          run-id: \${{ inputs.run-id }}
`;

/** The texts of the check and of the workflow that accepts its results, by path. */
export const workflowFiles = (target: Target, options: Options): [string, string][] => [
  [CHECK_WORKFLOW, checkWorkflow(jobsFor(target, options), target.isKitRepository ? DISPATCH_INPUTS : '')],
  [ACCEPT_WORKFLOW, acceptWorkflow(target.uses)],
];
