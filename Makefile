# Needs only Python 3.11 or later. Each target installs what it uses into .venv.

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

# A file's tests share costly fixtures, so each file stays in one process.
PYTEST := -m pytest -n auto --maxprocesses 4 --dist loadfile
QUICK := tests/release tests/config tests/sources/files tests/storage tests/cli
LOWEST := .venv-lowest
CHRONOS := .venv-chronos

.PHONY: run test quick lowest chronos lint docs clean

# The demo, or nightcast.toml if there is one. Pass options as in: make run ARGS="--force"
run: $(VENV)/.has-nightcast
	$(BIN)/nightcast run $(ARGS)

test: $(VENV)/.has-test
	$(BIN)/python $(PYTEST) $(ARGS)

# The golden forecasts, and a series' way from config and file to the views, with no server.
quick: $(VENV)/.has-test
	$(BIN)/python $(PYTEST) -m "not slow" $(QUICK) $(ARGS)

# Every dependency at work, at the lowest version that pyproject.toml allows.
lowest: export NUMBA_CACHE_DIR := $(abspath $(LOWEST))/numba-cache
lowest: $(LOWEST)/.has-test
	$(LOWEST)/bin/python $(PYTEST) -m "not slow" $(QUICK) tests/sources tests/report/test_pages.py
	$(LOWEST)/bin/python -m pytest tests/release/test_stored.py

# The chronos kind with the real model, which it downloads. PyTorch stays out of the usual venv.
chronos: $(CHRONOS)/.has-test
	NIGHTCAST_TEST_CHRONOS=1 $(CHRONOS)/bin/python -m pytest tests/models/chronos $(ARGS)

lint: $(VENV)/.has-test $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The pages that are generated. Tests fail when one is out of date.
docs: $(VENV)/.has-nightcast
	$(BIN)/nightcast check --schema > docs/config.schema.json
	$(BIN)/python -m docs.tables

clean:
	rm -rf $(VENV) .venv-*

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Nightcast needs Python 3.11 or later. Name one: make PYTHON=python3.12" >&2; exit 2; }
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.has-nightcast: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Nightcast into $(VENV). This takes a minute or two, only once."
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.has-test $(VENV)/.has-lint: $(VENV)/.has-%: $(VENV)/.has-nightcast
	$(INSTALL) --editable ".[$*]"
	@touch $@

$(LOWEST)/.has-test: pyproject.toml .ci/floors.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python .ci/floors.py > $(LOWEST)/floors.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check \
		--constraint $(LOWEST)/floors.txt --editable ".[test]"
	@touch $@

$(CHRONOS)/.has-test: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(CHRONOS)
	$(CHRONOS)/bin/python -m pip install --quiet --disable-pip-version-check \
		--constraint constraints.txt --editable ".[test,chronos]" torch==2.13.0
	@touch $@
