import { DEFAULT_URL } from '../../inferno/address.js';
import { ACCEPT_COMMENT, ACCEPT_WORKFLOW } from '../../report/markdown.js';
import type { Options } from '../../support/options.js';
import { comment, yamlLines } from './writing.js';

const CHECK_WORKFLOW = '.github/workflows/inferno-regression.yml';

const inputLines = (inputs: object): string => yamlLines(inputs, 5).join('\n');

function stepLines(uses: string, url: string, options: Options): string[] {
  const kit = options.lines('kit').join('\n');
  const step = [`      - uses: ${JSON.stringify(uses)}`, '        with:'];
  if (!kit)
    return [
      comment('Unless Inferno is hosted, give kit in place of inferno-base-url.', 3),
      ...step,
      inputLines({ 'inferno-base-url': url }),
    ];

  const given = Object.fromEntries(['kit-services', 'validator-image'].map((name) => [name, options.word(name)]));
  const inputs = { kit, ...given, 'inferno-base-url': url === DEFAULT_URL ? undefined : url, 'fail-on': 'regression' };
  return [
    comment('Start your server here, as with: - run: docker compose up -d --wait', 3),
    ...step,
    inputLines(inputs),
  ];
}

const checkWorkflow = (step: string[]): string => `name: Inferno regression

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
${step.join('\n')}
`;

const acceptWorkflow = (uses: string): string => `# GitHub starts this only once it is on the default branch.
name: Inferno accept

on:
  issue_comment:
    types: [created]
  workflow_dispatch:
    inputs:
      run-id:
        description: The run whose results are right
        required: true

permissions:
  actions: read
  contents: write
  pull-requests: write

jobs:
  accept:
    if: inputs.run-id || (github.event.issue.pull_request && startsWith(github.event.comment.body, '${ACCEPT_COMMENT}'))
    runs-on: ubuntu-latest
    steps:
      - uses: ${JSON.stringify(uses)}
        with:
          mode: accept
          run-id: \${{ inputs.run-id }}
`;

/** The texts of the check and of the workflow that accepts its results, by path. */
export const workflowFiles = (uses: string, url: string, options: Options): [string, string][] => [
  [CHECK_WORKFLOW, checkWorkflow(stepLines(uses, url, options))],
  [`.github/workflows/${ACCEPT_WORKFLOW}`, acceptWorkflow(uses)],
];
