name: Inferno regression
description: Runs Inferno execution scripts, compares the results with known-good ones, and reports on the pull request
branding:
  icon: check-circle
  color: orange

inputs:
  # The five that most teams need
  kit:
    description: Starts Inferno from gems, one a line, as NAME or NAME@VERSION, or from a folder with a Gemfile.
  fail-on:
    description: Which differences from the baseline fail the run. In mode merge, the default is regression if every report used that. One of difference, regression, never. Defaults to difference.
  inputs:
    description: A YAML mapping of Inferno input names (NAME or SESSION.NAME) to values, which replace the scripts' own.
  secret-inputs:
    description: Like inputs, for values that no log, comment or artifact may show.
  scripts:
    description: Globs of the scripts to run, one a line. One that starts with "!" leaves files out. The CLI takes them as its arguments. Defaults to $FILTER, else execution_scripts/**/*.yaml.

  # Reaching Inferno and your server
  inferno-base-url:
    description: Inferno's URL. It may have a path, such as /suites, and user:password@. Defaults to $INFERNO_BASE_URL, else http://localhost:4567.
  ca-certificate:
    description: PEM files, one a line, of certificate authorities to trust besides the usual ones.
  start-command:
    description: In place of kit, a shell command that starts Inferno. It is stopped with its children at the end, and its log goes in the report.

  # Starting Inferno with kit
  kit-services:
    description: With auto, kit starts the validator and the FHIRPath service if the kit needs them and the environment does not name them. With none, it starts only Redis. One of auto, none.
    default: auto
  validator-image:
    description: The validator's Docker image, for a kit from gems. A folder's compose file names its own. Defaults to infernocommunity/inferno-resource-validator:1.0.84.
  validator-memory:
    description: The validator's heap, such as 3g. Defaults to a size that fits the machine and the suites.
  terminology-server:
    description: A URL, or none, for the kit's validators. Defaults to the kit's own.
  kit-listen:
    description: The IP address that Inferno listens on, such as 0.0.0.0, for a server that must call it. Defaults to loopback.
  ready-timeout:
    description: Seconds to wait for Inferno, or each of its services, to answer.
    default: '120'
  cache:
    description: Whether kit keeps gems and FHIR packages between runs. A cache that fails gives only a warning.
    default: 'true'

  # What scripts may do
  working-directory:
    description: The folder in which globs start and commands run.
    default: .
  if-no-scripts:
    description: What to do when no script matches. One of error, warn, ignore.
    default: error
  allow-commands:
    description: Which scripts may run shell commands. With by-name, the file name must contain _with_commands. One of by-name, always, never.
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
  follow-up-requests:
    description: After a session with failures, sends the server up to 100 reads and searches, to tell an outage from a defect and to prove causes.
    default: 'true'
  report-bodies:
    description: Whether the report shows resources and the bodies of requests and replies, which may hold patient data. With auto, a public repository leaves out those that took credentials to another machine. One of auto, true, false.
    default: auto
  report-dir:
    description: Where the report goes. An earlier report there is replaced. Defaults to a new folder under $RUNNER_TEMP, or inferno-report for the CLI.

  # The run
  retries:
    description: How often a script that fails the run is tried again, in new sessions.
    default: '0'
  concurrency:
    description: How many scripts run side by side. With auto, as many as the memory allows.
    default: '1'
  shard:
    description: This job's share of the scripts, such as 2/4.
  shard-timings:
    description: An earlier report.json, whose times balance the shards and say which scripts start first. Every shard needs the same one.
  default-poll-timeout:
    description: Seconds to wait for the next step where a step sets no timeout, and for one call to Inferno to succeed.
    default: '120'
  poll-interval:
    description: A fixed number of seconds between polls. Defaults to adaptive.
  command-timeout:
    description: Seconds that one command may take.
    default: '900'

  # GitHub
  mode:
    description: Whether to run the scripts, only check them, merge the reports of other jobs, or commit a run's results as the baseline. One of run, check, merge, accept.
    default: run
  comment:
    description: When to comment on the branch's open pull request. One of always, on-failure, never.
    default: always
  comment-key:
    description: Runs with the same key share one comment. Defaults to the workflow, job, matrix values, shard and mode.
  upload-artifact:
    description: Whether the report is uploaded.
    default: 'true'
  artifact-name:
    description: The artifact's name. Defaults to one that is unique in the run and starts with inferno-report-, or with inferno-merged- in mode merge.
  artifact-paths:
    description: Globs, one a line, of logs to add to the artifact. They are redacted, and symbolic links are left out.
  retention-days:
    description: How long the artifact is kept. Defaults to the repository's setting.
  merge-pattern:
    description: The names of the artifacts that modes merge and accept read. A "*" stands for any text.
    default: inferno-report-*
  run-id:
    description: The workflow run whose reports merge and accept read. Mode accept takes several, or finds them itself. Defaults to this run, or the one that triggered it.
  github-token:
    description: The token for the comment, for another run's artifacts, and for the commit of mode accept.
    default: ${{ github.token }}
  matrix:
    description: How the action tells matrix jobs apart. Leave it as it is.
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
  required-passed:
    description: The number of required tests that passed, in the sessions that were judged.
  required-total:
    description: The number of required tests in those sessions, without the omitted ones.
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
