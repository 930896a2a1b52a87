# Lint, the tests and strict nbval, on three systems. See docs/ci.md.
name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Lint
        run: python run.py lint
      - name: Tests, and strict nbval
        if: runner.os != 'Linux'
        run: python run.py test
      - name: Strict nbval on the project, which the quick tests leave out
        if: runner.os != 'Linux'
        run: python run.py test solutions/10_how_good_is_a_plan
      - name: Install the sandbox, which Ubuntu 24.04 blocks by default
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y bubblewrap
          sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - name: All the tests, the browser's too, and strict nbval
        if: runner.os == 'Linux'
        run: python run.py test --slow
        env:
          SUFP_REQUIRE_BROWSER: "1"
          SUFP_REQUIRE_SANDBOX: "1"
