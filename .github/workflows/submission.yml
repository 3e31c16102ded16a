name: Submission

# A pull request's methods are code, so this runs with no secrets and may only read.
on:
  pull_request:
    paths: ["methods/**", "leaderboard/results/**"]

permissions:
  contents: read

jobs:
  changed:
    runs-on: ubuntu-latest
    timeout-minutes: 300
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - run: python -m pip install --constraint requirements.lock --editable .
      - run: bash .ci/changed "$BASE"
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
