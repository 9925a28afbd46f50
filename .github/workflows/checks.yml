name: Checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    name: Python ${{ matrix.python }}
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.14"] # the oldest and the newest in pyproject.toml
    runs-on: ubuntu-latest
    timeout-minutes: 45
    container:
      image: python:${{ matrix.python }}-bookworm # .ci/run installs Debian's packages
      options: --init # reaps the children of servers that the tests kill
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: .ci/run
