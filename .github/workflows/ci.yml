# Each job is one of the scripts that also run locally; docs/building.md describes them.
name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  cpu:
    name: ${{ matrix.script }}
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        script:
          - scripts/test -DSOFM_WARNINGS_AS_ERRORS=ON
          - scripts/lint
          - scripts/sanitize asan
          - scripts/sanitize tsan
          - scripts/check-package
    steps:
      # Without git, the checkout is a plain folder.
      - run: apt-get update && apt-get install --yes --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - run: ${{ matrix.script }}

  # Needs a runner of your own with the CUDA toolkit, and the repository variable GPU_RUNNER set to
  # its label. Pull requests never run on it.
  gpu:
    if: vars.GPU_RUNNER != '' && github.event_name != 'pull_request'
    runs-on: ${{ vars.GPU_RUNNER }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - run: scripts/check-gpu
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: benchmarks
          path: |
            build-gpu/backends.json
            build-gpu/batch.json
