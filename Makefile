WINDOWS := $(filter Windows_NT,$(OS))
PYTHON ?= $(if $(WINDOWS),python,python3)
BIN := .venv/$(if $(WINDOWS),Scripts,bin)
INSTALL = $(PYTHON) .ci/install.py --venv
# `make run GPU=1` installs PyTorch's CUDA build, of several gigabytes, in place of the CPU build.
GPU_FLAG := $(if $(filter-out 0 no false,$(GPU)),--gpu)
READY := .venv/.installed$(GPU_FLAG)
READY_DEV := .venv/.installed-dev
READY_PAGE := .venv/.installed-page

.PHONY: run test test-installed test-slow lint check speed page docs

run: $(READY)
	$(BIN)/python -m benchmark run $(if $(GPU_FLAG),--device auto)

test: $(READY_DEV)
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4

# The wheel, outside the checkout, with the lowest numpy.
test-installed: $(READY)
	bash .ci/installed $(BIN)/python

# Each network's proof that it can learn.
test-slow: $(READY_DEV)
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 -m slow

lint: $(READY_DEV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

check: $(READY)
	$(BIN)/python -m benchmark check --no-ablations

speed: $(READY_DEV)
	$(BIN)/python -m pytest speed --benchmark-columns=min,median,rounds

# The leaderboard and the manual, in site/. It needs no torch, and installs none.
page: $(READY_PAGE)
	$(BIN)/python -m benchmark leaderboard --manual

# The tables of results in the README and docs/.
docs: $(READY)
	$(BIN)/python -m benchmark.publishing.docs

$(READY): pyproject.toml requirements.lock
	$(INSTALL) $(GPU_FLAG)
	touch $@

$(READY_DEV): pyproject.toml requirements.lock
	$(INSTALL) --dev $(GPU_FLAG)
	touch $(READY) $(READY_PAGE) $@

$(READY_PAGE): pyproject.toml requirements.lock
	$(INSTALL) --without-torch
	touch $@
