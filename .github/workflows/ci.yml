name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  check:
    runs-on: ubuntu-24.04
    # The checks run Debian's own builds of nginx, Prometheus, OpenBLAS and Chromium.
    container:
      image: node:22-bookworm
      # The fault tests kill processes, and something must reap their orphans.
      options: --init --shm-size=1g
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      # .ci/run gets Ruff, mypy and HCIPy with it.
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: npm install --global "$(node -p 'require("./package.json").packageManager')"
      - run: .ci/run
