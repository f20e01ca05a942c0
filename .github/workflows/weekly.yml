name: Weekly

# What CI has only stand-ins for, and what can change with no commit of ours.
on:
  schedule:
    - cron: '17 5 * * 1'
  workflow_dispatch:

permissions:
  contents: read

jobs:
  slow:
    strategy:
      fail-fast: false
      matrix:
        script: ['test:kits', 'test:weekly', sweep]
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - uses: ruby/setup-ruby@v1
        with:
          ruby-version: '3.3'
      - run: npm run ${{ matrix.script }}

  # The README's workflow, with the runner's own Ruby, real Docker and the real validator.
  readme:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-26.04]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - name: Start a server
        run: npm ci && (npx tsx __tests__/weekly/server.ts &)
      - name: Record a baseline, from a cold start
        uses: ./
        with:
          kit: us_core_test_kit@1.2.0
          scripts: __tests__/weekly/us_core.yaml
          update-expected: true
          cache: false
      - id: check
        uses: ./
        with:
          kit: us_core_test_kit@1.2.0
          scripts: __tests__/weekly/us_core.yaml
          fail-on: regression
      - name: The validator judged the patient
        run: jq -e '.inferno.validator and any(.scripts[0].sessions[0].results[]; (.id | endswith("validation_test")) and .result != "skip")' "$REPORT/report.json"
        env:
          REPORT: ${{ steps.check.outputs.report-dir }}
