PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
READY_DEV := .venv/.installed-dev

.PHONY: run test test-slow lint check speed page docs

run: $(READY)
	$(BIN)/python -m benchmark run

test: $(READY_DEV)
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4

# Each network's proof that it can learn.
test-slow: $(READY_DEV)
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 -m slow

lint: $(READY_DEV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

check: $(READY)
	$(BIN)/python -m benchmark check

speed: $(READY_DEV)
	$(BIN)/python -m pytest speed --benchmark-columns=min,median,rounds

page: $(READY)
	$(BIN)/python -m benchmark leaderboard

# The tables of methods and results in the README and docs/.
docs: $(READY)
	$(BIN)/python -m benchmark.publishing.docs

$(BIN)/python:
	$(PYTHON) -m venv .venv

$(READY): pyproject.toml requirements.lock | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint requirements.lock --editable .
	touch $@

$(READY_DEV): $(READY)
	$(BIN)/python -m pip install --quiet --constraint requirements.lock --editable ".[dev]"
	touch $@
