name: Build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle runs on systems at least as new as the one that built it.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: bash .ci/run
      - if: runner.os != 'Linux'
        run: |
          python -m pip install -e ".[dev]"
          python packaging/build.py
          python -m pytest -q packaging/test_installs.py
          python -m pytest -q
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: vibgui-${{ matrix.os }}
          path: dist/vibgui-*
