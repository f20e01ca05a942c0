name: CI

on:
  workflow_call:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - uses: ruby/setup-ruby@v1
        with:
          ruby-version: '3.3'
      - uses: actions/cache@v4
        with:
          path: ~/.cache/inferno-regression
          key: inferno-${{ runner.os }}-${{ hashFiles('__tests__/inferno/kit/Gemfile.lock.in') }}
      - run: .ci/run
