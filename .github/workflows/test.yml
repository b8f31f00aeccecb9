name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        job: [test]
        include:
          - { os: ubuntu-latest, job: lint guard }
          - { os: ubuntu-latest, job: install dist systemd }
          - { os: ubuntu-latest, job: home-assistant windows firmware }
    runs-on: ${{ matrix.os }}
    env:
      PYTHON: python
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - if: contains(matrix.job, 'lint')
        uses: mamba-org/setup-micromamba@v3
      - run: rustup default stable
      - run: tests/run ${{ matrix.job }}
