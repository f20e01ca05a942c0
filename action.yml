name: Inferno regression
description: Runs Inferno execution scripts, compares the results with known-good ones, and reports on the pull request
branding:
  icon: check-circle
  color: orange

inputs:
  # The five that most teams need
  kit:
    description: Starts Inferno from gems, one a line, such as us_core_test_kit@1.2.0, or from a folder with a Gemfile.
  fail-on:
    description: What fails the step (difference, regression or never). Defaults to difference, or in mode merge to regression if every report used that.
  inputs:
    description: A YAML mapping of Inferno input names (NAME or SESSION.NAME) to values, over the scripts' own.
  secret-inputs:
    description: Like inputs, for values that no log, comment or artifact may show.
  scripts:
    description: Globs, one a line; "!" excludes. Defaults to $FILTER, else execution_scripts/**/*.yaml.

  # Reaching Inferno and your server
  inferno-base-url:
    description: Inferno's URL, with its path if it has one. Defaults to $INFERNO_BASE_URL, else http://localhost:4567.
  ca-certificate:
    description: PEM files, one a line, of certificate authorities that Inferno under kit and the scripts trust besides the usual ones.
  ready-timeout:
    description: Seconds to wait for Inferno to answer.
    default: '120'
  kit-services:
    description: Whether kit starts the validator and FHIRPath service that the kit needs (auto or none).
    default: auto
  kit-listen:
    description: The address that Inferno listens on, such as 0.0.0.0, for a server that must call it. Defaults to loopback.
  cache:
    description: Whether kit keeps gems and FHIR packages between runs.
    default: 'true'
  validator-image:
    description: The validator's Docker image, for a kit from gems. Defaults to a pinned tag.
  validator-memory:
    description: The validator's heap, such as 3g. Defaults to one that fits the machine and the suites used.
  terminology-server:
    description: A URL, or none, for the kit's validators. Defaults to the kit's own.
  start-command:
    description: A shell command that starts Inferno. It is ended with the run, and its log goes in the report.

  # What scripts may do
  working-directory:
    description: The root for globs and commands.
    default: .
  if-no-scripts:
    description: What to do when no script matches (error, warn or ignore).
    default: error
  allow-commands:
    description: Which scripts may run shell commands (by-name, always or never). by-name needs _with_commands in the file name.
    default: by-name
  allow-paths:
    description: Folders outside the workspace, one a line, in which scripts may read and write their files.
  known-errors:
    description: Whether scripts named *_error.yaml are meant to fail.
    default: 'false'

  # Comparing and reporting
  compare-messages:
    description: Whether each result's messages are compared.
    default: 'true'
  compare-result-message:
    description: Whether each result's result_message is compared.
    default: 'true'
  update-expected:
    description: Whether expected files that differ are rewritten in place.
    default: 'false'
  only-different-messages:
    description: Whether the CSV leaves out the messages that match.
    default: 'true'
  report-bodies:
    description: Whether the report shows the bodies of requests and replies, which may hold patient data.
    default: 'true'
  report-dir:
    description: Where the report goes. Defaults to a new folder under $RUNNER_TEMP.

  # The run
  retries:
    description: How often a failed script is run again in new sessions.
    default: '0'
  concurrency:
    description: How many scripts run side by side.
    default: '1'
  shard:
    description: This job's share of the scripts, such as 2/4.
  shard-timings:
    description: An earlier report.json, whose times balance the shards. Every shard needs the same one.
  default-poll-timeout:
    description: Seconds to wait for the next step, where a step sets no timeout.
    default: '120'
  poll-interval:
    description: A fixed number of seconds between polls. Adaptive by default.
  command-timeout:
    description: Seconds that one command step may take.
    default: '900'

  # GitHub
  mode:
    description: Whether to run the scripts, only check them, merge the reports of other jobs, or commit a run's results as the baseline (run, check, merge or accept).
    default: run
  comment:
    description: When to comment on the pull request (always, on-failure or never).
    default: always
  comment-key:
    description: Runs with the same key share one comment. Defaults to the workflow, the job and its matrix values.
  upload-artifact:
    description: Whether the report is uploaded.
    default: 'true'
  artifact-name:
    description: The artifact's name. Defaults to one that is unique in the run.
  artifact-paths:
    description: Globs, one a line, of logs to add to the artifact.
  retention-days:
    description: How long the artifact is kept. Defaults to the repository's setting.
  merge-pattern:
    description: The names of the artifacts that mode merge joins; "*" stands for any text.
    default: inferno-report-*
  run-id:
    description: The workflow run whose reports merge and accept read. accept takes several.
  github-token:
    description: The token for the comment, for another run's artifacts, and for the commit of mode accept.
    default: ${{ github.token }}
  matrix:
    description: Tells matrix jobs apart. Leave it as it is.
    default: ${{ toJSON(matrix) }}

outputs:
  conclusion:
    description: success or failure.
  passed:
    description: The number of scripts that passed.
  failed:
    description: The number of scripts that did not.
  tests-total:
    description: The number of tests that have a result.
  tests-passed:
    description: The number of tests that passed.
  tests-failed:
    description: The number of tests that failed or ended in an error, known failures included.
  tests-skipped:
    description: The number of tests that were skipped, omitted or cancelled.
  tests-worse:
    description: The number of results that are worse than in the baseline.
  tests-accepted-worse:
    description: The number of results that the pull request's baselines have worse than the base branch's. Empty if the base could not be read.
  report-dir:
    description: The report folder.
  artifact-id:
    description: The artifact's id, if it was uploaded.
  artifact-url:
    description: The artifact's URL, if it was uploaded.
  report-url:
    description: The URL that opens report.html, if it was uploaded.
  commit:
    description: The commit that mode accept made.

runs:
  using: node24
  main: dist/index.js
