name: Inferno regression

on:
  pull_request:
  merge_group:
  push:
    branches: [main]
  workflow_dispatch:
    inputs:
      url:
        description: An Inferno that has the sample kit. Leave it empty to start one on the runner.
        type: string
      filter:
        description: The scripts to run
        type: string
        default: execution_scripts/**/*.yaml

permissions:
  contents: read
  pull-requests: write

jobs:
  inferno:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - if: ${{ !inputs.url }}
        name: Start the sample FHIR server
        run: npm ci && (npx tsx __tests__/inferno/fhir-main.ts &)
      - uses: ./
        with:
          inferno-base-url: ${{ inputs.url }}
          scripts: ${{ inputs.filter }}
          kit: ${{ !inputs.url && '__tests__/inferno/kit' || '' }}
          kit-services: none
