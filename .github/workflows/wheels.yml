# scripts/build-wheels does the work, and also runs locally.
name: Wheels

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheels:
    runs-on: ubuntu-latest
    container: nvidia/cuda:13.0.1-devel-rockylinux9
    timeout-minutes: 90
    steps:
      # The libraries that this system lacks are built from their pinned sources.
      - run: dnf install --assumeyes git zlib-devel gcc-toolset-13-gcc-c++
      - uses: actions/checkout@v4
      - uses: astral-sh/setup-uv@v6
      - shell: bash
        run: |
          git config --global --add safe.directory '*'
          source /opt/rh/gcc-toolset-13/enable
          uv python install 3.10 3.11 3.12 3.13
          scripts/build-wheels $(for minor in 10 11 12 13; do uv python find "3.$minor"; done)
      - uses: actions/upload-artifact@v4
        with:
          name: wheels
          path: dist/*.whl
