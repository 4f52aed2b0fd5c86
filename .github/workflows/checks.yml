name: Checks

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    env:
      # LibreOffice's bridge is built for the system's Python.
      PYTHON: /usr/bin/python3
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
      - run: installer/check.sh

  tests:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: python -m pip install --editable ".[dev]"
      # Without CI, the tests that need LibreOffice, pdftotext or OSRM are skipped. The Linux job runs them.
      - run: env -u CI python -m pytest --quiet
      - if: ${{ !cancelled() && runner.os == 'macOS' }}
        run: installer/check.sh

  windows-installer:
    runs-on: windows-latest
    timeout-minutes: 45
    env:
      PRIVATE_PYTHON: 3.13.15
      PRIVATE_PYTHON_SHA256: 6479223746cdfb79d25865110d6f524ac98de081324e119af1dc3ae36bddc7a5
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: python -m pip install --editable ".[dev]"
      - name: Install NSIS
        run: |
          choco install nsis --yes --no-progress
          echo 'C:\Program Files (x86)\NSIS' >>"$GITHUB_PATH"
      - name: Build the installer
        run: |
          curl --fail --location --output "$RUNNER_TEMP/python.zip" \
            "https://www.python.org/ftp/python/$PRIVATE_PYTHON/python-$PRIVATE_PYTHON-amd64.zip"
          python installer/windows/build.py "$RUNNER_TEMP/python.zip" "$PRIVATE_PYTHON_SHA256"
      - name: Install, use, upgrade and uninstall it
        run: python installer/windows/check.py dist/*-setup.exe
      - uses: actions/upload-artifact@v4
        with:
          name: windows-installer
          path: dist/*-setup.exe
